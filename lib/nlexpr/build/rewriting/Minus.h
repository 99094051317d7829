// GCC makes b - a of -(a - b), whatever else needs a - b. This copy has one
// use, so it is taken apart, and a is negated in its turn. These are the sums
// that it may see as differences.

#ifndef ROUNDOFF_NLEXPR_BUILD_REWRITING_MINUS_H
#define ROUNDOFF_NLEXPR_BUILD_REWRITING_MINUS_H

#include "nlexpr/build/rewriting/Source.h"

namespace roundoff::rewriting {

/// Some minus signs of the source.
///
/// That of y - k (y - x) either stays, or moves into the factor. All trips of a
/// loop are alike in that, so no such sign meets one from the same place.
class Minus {
public:
  Minus() = default;
  static Minus any() { return Minus(Anywhere); }
  /// The sign of the node itself, if it has one.
  static Minus of(const Source &Code, NodeId Id);

  explicit operator bool() const { return Where != Nowhere; }
  Minus &operator|=(Minus Other) {
    Where = !*this                           ? Other.Where
            : !Other || Other.Where == Where ? Where
                                             : Anywhere;
    return *this;
  }
  bool meets(Minus Other) const {
    return *this && Other && (Where == Anywhere || Where != Other.Where);
  }

private:
  static constexpr LocationId Nowhere = ~LocationId(0), Anywhere = Nowhere - 1;

  explicit Minus(LocationId Where) : Where(Where) {}

  LocationId Where = Nowhere;
};

/// By node, the signs of its terms and of their factors. Those inside a term
/// with several uses count one level deep.
std::vector<Minus> signsWithin(const Source &Code);

} // namespace roundoff::rewriting

#endif
