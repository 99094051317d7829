// What a compiler can tell from a value's text alone, and the operations that
// it may then drop.

#ifndef ROUNDOFF_NLEXPR_BUILD_REWRITING_EVIDENT_H
#define ROUNDOFF_NLEXPR_BUILD_REWRITING_EVIDENT_H

#include "nlexpr/Program.h"

namespace roundoff::rewriting {

/// True of every evaluation, and over the reals.
struct Evident {
  /// 1 if it is never negative, and -1 if it is never positive.
  int Sign = 0;
  bool IsWhole = false;
  /// For a literal whose two values have one sign, the one nearer to zero.
  const Rational *Value = nullptr;
};

/// From the same for its operands.
Evident evidentOf(const Node &N, const Evident &A, const Evident &B,
                  const Evident &C);
/// From the two values of a literal.
Evident evidentOf(const Rational &Ideal, const Rational &Machine);

/// Whether no finite float like \p A exceeds one like \p B.
bool isAtMost(const Evident &A, const Evident &B, Format In);

} // namespace roundoff::rewriting

#endif
