// (float)((double)a + b) may become a + b, and (float)sin((double)a) may become
// sinf(a). Both then join the narrow arithmetic around them.

#ifndef ROUNDOFF_NLEXPR_BUILD_REWRITING_NARROWING_H
#define ROUNDOFF_NLEXPR_BUILD_REWRITING_NARROWING_H

#include "nlexpr/build/rewriting/Uses.h"

namespace roundoff::rewriting {

/// By node, the narrowest format in which the compiler may compute a float.
std::vector<Format> narrowestFormats(const Source &Code, const Uses &Written,
                                     const Uses &Lasting);

} // namespace roundoff::rewriting

#endif
