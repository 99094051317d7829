// Makes a program cover a processor that flushes subnormals, beside one that
// does not.

#ifndef ROUNDOFF_NLEXPR_BUILD_FLUSHING_H
#define ROUNDOFF_NLEXPR_BUILD_FLUSHING_H

#include "nlexpr/Program.h"

namespace roundoff {

struct Flushing {
  /// A mode of the processor may flush operands, results or both, in the
  /// formats up to binary64. All its instructions then read a value alike.
  bool ByMode = false;
  /// Each operation on binary32 or less may run on a unit that flushes, or not.
  bool ByUnit = false;
  /// Whether a library, which never flushes, converts to and from binary64.
  bool HasSoftDoubles = false;
  /// Whether an output that is only moved may be multiplied by 1, to share a
  /// vector instruction with other outputs.
  bool PadsLanes = false;

  bool reaches(Type T) const {
    return T.isFloat() &&
           ((ByMode && Binary64.holds(T.format())) || isUneven(T));
  }
  bool isUneven(Type T) const {
    return ByUnit && T.isFloat() && Binary32.holds(T.format());
  }
};

/// \p P with a Flush wherever the machine may lose a subnormal, and dead code.
Program withFlushes(Program P, Flushing How);

} // namespace roundoff

#endif
