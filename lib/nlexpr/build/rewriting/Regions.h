// Divides a program into the regions that may each be rewritten as a whole, and
// says how far a law may reach across each border.

#ifndef ROUNDOFF_NLEXPR_BUILD_REWRITING_REGIONS_H
#define ROUNDOFF_NLEXPR_BUILD_REWRITING_REGIONS_H

#include "nlexpr/build/rewriting/Uses.h"

namespace roundoff::rewriting {

/// How an operand reaches its user.
struct Edge {
  enum Kinds : uint8_t {
    /// The two are in one region.
    Open,
    /// The user gets some evaluation of the operand.
    Firm,
    /// A law may also take that evaluation apart, within the user.
    Loose,
    /// Its terms may even join those of the user's region.
    Frail
  };

  Kinds Kind = Firm;
  /// Whether the two may be links in one sum, however long.
  bool IsChained = false;
};

class Regions {
public:
  explicit Regions(const Source &Code);

  bool isRun(NodeId Id) const { return Written.isLive(Id); }
  Edge edge(NodeId User, unsigned K) const { return Facts[User].Edges[K]; }
  /// The narrowest format in which the compiler may compute the float \p Id.
  Format format(NodeId Id) const { return Formats[Id]; }
  /// Whether that use may get a copy of \p Value, were that its operand.
  bool copies(NodeId User, unsigned K, NodeId Value) const {
    return Written.copies(Written.holders(User, K).Negated, Value);
  }
  /// Whether that use gets the very value that a clamp has tested.
  bool isClamped(NodeId User, unsigned K) const;
  /// Whether a lasting use holds on to the operand, beside this one.
  bool isHeld(NodeId User, unsigned K) const {
    return Lasting.holders(User, K).Any;
  }
  /// Whether this use lasts, and is under no guard of its own.
  bool isSure(NodeId User, unsigned K) const {
    return Lasting.holders(User, K).IsSure;
  }
  /// Whether the operand's factors are the user's too.
  bool isFactor(NodeId User, unsigned K) const;
  /// How many factors the product has in which the node is one.
  unsigned factors(NodeId Id) const { return Facts[Id].Factors.All; }
  bool hasOneUse(NodeId Id) const { return Lasting.hasOne(Id); }
  /// The additions of the node's region, up to the node.
  unsigned sums(NodeId Id) const { return Facts[Id].Sums; }
  /// The most additions in any region that holds the node.
  unsigned reach(NodeId Id) const { return Facts[Id].Reach; }

private:
  /// Each count stops at MostFactors.
  struct Census {
    unsigned Constants = 0, Divisors = 0, All = 0;
  };
  struct Fact {
    std::array<Edge, 3> Edges;
    /// Of its region up to here.
    unsigned Sums = 0;
    bool HasRoot = false, HasDivisor = false;
    unsigned Reach = 0;
    /// Among the factors of its product: first those below it, and then all.
    Census Factors;
    /// For a narrowing, whether it is widened again. Its two sides may then
    /// join.
    bool MayBeSkipped = false;
    /// Whether it is a term of some sum.
    bool IsAdded = false;
    /// Whether a sum runs through it, be it only a sign.
    bool IsLink = false;
    /// Whether its roots or divisors may cancel, and so bare a sum.
    bool MayBare = false;
    /// Whether its constants may move across a comparison.
    bool IsCompared = false;
  };

  bool isInduction(NodeId User, unsigned K) const;
  Edge edgeOf(NodeId User, unsigned K) const;
  bool mayMeetConstant(NodeId User, unsigned K) const;
  void countFactors(NodeId Id);
  void grow(NodeId Id);
  void spread(NodeId Id);

  const Source &Code;
  const Uses Written, Lasting;
  const std::vector<Format> Formats;
  std::vector<Fact> Facts;
};

} // namespace roundoff::rewriting

#endif
