// Which values have other uses that make the compiler compute them as they are.
// A pass that reassociates stops at such a value, lest it do the work twice.

#ifndef ROUNDOFF_NLEXPR_BUILD_REWRITING_USES_H
#define ROUNDOFF_NLEXPR_BUILD_REWRITING_USES_H

#include "nlexpr/build/rewriting/Minus.h"

#include <map>

namespace roundoff::rewriting {

/// What else holds on to an operand whenever its user runs.
struct Holders {
  bool Any = false;
  /// Some use in another expression.
  bool Elsewhere = false;
  /// Some use, which may be this one, that no law regroups.
  bool NeedWhole = false;
  /// Whether this use may itself cancel, and whether without a trace.
  bool MayCancel = false, Vanishes = false;
  /// Whether another term may have the factor that multiplies it here.
  bool SharesFactor = false;
  /// The signs that may move onto the operand here.
  Minus Negated;
  /// Whether this use lasts, and runs whenever a result that it serves is made.
  bool IsSure = false;
};

class Uses {
public:
  /// With \p Simplified, each node stands for its Source::simplest(), and a use
  /// that may cancel holds on to nothing.
  Uses(const Source &Code, bool Simplified);

  bool isLive(NodeId Id) const { return !Of[Id].empty(); }
  size_t count(NodeId Id) const { return Of[Id].size(); }
  bool hasOne(NodeId Id) const { return Of[Id].size() == 1; }
  /// Whether those signs may make GCC copy the value.
  bool copies(Minus Negated, NodeId Id) const {
    return Negated.meets(Signs[Id]);
  }
  Holders holders(NodeId User, unsigned K) const { return Found[User][K]; }

private:
  /// The guards under which a use runs, as a node of a tree.
  using Context = uint32_t;

  /// Where a node stands. Each of the three is named by its last node.
  struct Place {
    Context Under = 0;
    /// All the arithmetic that has no other use,
    NodeId Expression = NoNode;
    /// the part of it whose terms may be factored,
    NodeId Group = NoNode;
    /// and the part of that which only adds.
    NodeId Sum = NoNode;
    /// Whether only constants stand between it and a test against one.
    bool IsCompared = false;
    /// The signs from above that may move onto it.
    Minus Negated = {};
  };
  struct Use {
    NodeId User;
    unsigned K;
    Place At;
    /// The user's sum, group and expression.
    std::array<NodeId, 3> Within = {NoNode, NoNode, NoNode};
    bool MayCancel = false, Vanishes = false, SharesFactor = false;
  };

  /// The laws that cancel a term look at an operand's last steps only.
  static constexpr size_t MostTermsSeen = 16;

  NodeId operand(NodeId User, unsigned K) const;
  Context within(Context Outer, NodeId Guard, bool Holds);
  Context common(Context A, Context B) const;
  Place placeOf(NodeId Id) const;
  bool isPolynomialIn(NodeId Whole, NodeId Part) const;
  Minus hiddenSign(NodeId Id) const;
  Minus negation(NodeId User, unsigned K, const Place &At) const;
  void addUsesBy(NodeId Id);
  std::vector<NodeId> termsOf(NodeId Id) const;
  void findRepeatedTerms();
  void findCommonFactors();
  uint64_t slope(NodeId User, unsigned K) const;
  void findVanishing();
  bool needsWhole(const Use &Each) const;
  void judge(NodeId Id);

  const Source &Code;
  const bool Simplified;
  const std::vector<Minus> Signs;
  std::vector<std::vector<Use>> Of;
  std::vector<std::array<Holders, 3>> Found;
  /// The parent and the depth of each context.
  std::vector<std::pair<Context, unsigned>> Tree = {{0, 0}};
  /// Those up to this one are the guards of results.
  Context LastOfResults = 0;
  std::map<std::tuple<Context, NodeId, bool>, Context> Children;
};

} // namespace roundoff::rewriting

#endif
