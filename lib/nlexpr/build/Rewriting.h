// Makes a program cover all that fast math lets a compiler make of it. The laws
// are those of docs/fast-math.md.

#ifndef ROUNDOFF_NLEXPR_BUILD_REWRITING_H
#define ROUNDOFF_NLEXPR_BUILD_REWRITING_H

#include "nlexpr/Program.h"
#include "nlexpr/build/Libm.h"

namespace roundoff {

/// The most nodes of a program that may be rewritten. Each becomes up to ten.
constexpr size_t MaxRewrittenNodes = 400'000;

/// The Payload of a Div whose divisor the compiler surely knows.
constexpr uint32_t HasLiteralDivisor = 1;

/// What the laws need to know of the build.
struct Toolchain {
  /// Gives the accuracy of a call that moves to a narrower type. If it is not
  /// known, each call keeps its own.
  std::optional<Libm> Library = {};
  /// The widest format whose values may fill the spare lanes of a division.
  std::optional<Format> Padded = {};
};

/// \p Written with exact operations and Slack in place of its arithmetic, and
/// with dead code. All of that arithmetic counts as open to rewriting, but for
/// constants that are not marked Rewritten.
Program withRewritings(Program Written, const Toolchain &Tools);

} // namespace roundoff

#endif
