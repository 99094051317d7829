// Calls a maths library in another process, which runs probe.c.

#ifndef ROUNDOFF_TEST_SOUNDNESS_LIBMPROBE_H
#define ROUNDOFF_TEST_SOUNDNESS_LIBMPROBE_H

#include "Library.h"

namespace roundoff {

using LibmOperands = std::array<Wide, 3>;

struct LibmCall {
  /// Of the double form, as probe.c knows it.
  std::string_view Name;
  Format In;
  Direction Mode = Direction::Nearest;
  LibmOperands Operands = {};
  /// Whole is frexp's exponent, or remquo's quotient modulo 8.
  Wide Result = 0, Whole = 0;
  /// Bit 0 has the processor flush results, and bit 1 operands.
  short Flushes = 0;
};

/// \p Value, rounded into \p In.
Wide narrowed(Wide Value, Format In);

/// Sets the results, by running the shell command \p Probe. Throws if it fails.
void runProbe(const std::string &Probe, std::vector<LibmCall> &Calls);

std::string showCall(const LibmCall &Call);

} // namespace roundoff

#endif
