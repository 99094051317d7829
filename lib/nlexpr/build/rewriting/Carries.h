// What fast math may do across the trips of a loop that is held as a step. The
// compiler may unroll or vectorise it, and so join the regions of its trips.

#ifndef ROUNDOFF_NLEXPR_BUILD_REWRITING_CARRIES_H
#define ROUNDOFF_NLEXPR_BUILD_REWRITING_CARRIES_H

#include "nlexpr/build/rewriting/Regions.h"

#include <set>

namespace roundoff::rewriting {

class Carries {
public:
  /// A value that goes into a loop, to its next trip, or out of it.
  struct Handed {
    /// The additions of other trips, or of the code around, that it may join.
    unsigned Joins = 0;
    /// Whether it may join those of every trip. No step then bounds it.
    bool IsEndless = false;
    /// Whether it is a product whose factors may meet those of its users.
    bool IsRegrouped = false;
  };

  Carries(const Source &Code, const Regions &Parts);

  /// Null unless the node is one.
  const Handed *handed(NodeId Id) const;
  /// For a state or a sample that a trip computes, the additions that it may
  /// bring into its users' regions.
  std::optional<unsigned> brings(NodeId Leaf) const;
  /// Whether that input gets a value that IsRegrouped.
  bool bringsFactors(NodeId Leaf) const { return Regrouped.count(Leaf); }

private:
  /// The state Of, and whether anything has been computed with it on the way.
  struct Flow {
    size_t Of;
    bool IsChanged;
  };

  void follow();
  bool passes(NodeId User, unsigned K, Flow Value) const;
  bool reaches(size_t From, size_t To) const;
  bool feedsBack(size_t State) const;
  void joinStates();
  void joinProducts();

  const Source &Code;
  const Regions &Parts;
  std::vector<std::pair<Loop::Carried, LoopId>> States;
  /// By node, one more than the innermost loop in whose trips it changes.
  std::vector<LoopId> Varies;
  /// By node, the states that are terms of its sum or factors of its product.
  std::vector<std::vector<Flow>> Flows;
  std::map<NodeId, NodeId> NextOf;
  /// The states of which a later trip may get a copy.
  std::set<NodeId> Copied;
  std::set<NodeId> Regrouped;
  std::map<NodeId, Handed> Values;
  std::map<NodeId, unsigned> Leaves;
};

} // namespace roundoff::rewriting

#endif
