// A maths library scales and compares by instructions that a mode makes flush.
// This is where its result then is not that of flushed operands, flushed.

#ifndef ROUNDOFF_NLEXPR_BUILD_FLUSHEDLIBRARY_H
#define ROUNDOFF_NLEXPR_BUILD_FLUSHEDLIBRARY_H

#include "nlexpr/build/Builder.h"

namespace roundoff {

/// A boolean that holds where the function \p Name, as its double form is
/// called, may give anything for \p X and \p Y. NoNode if it never does.
NodeId failsByFlushing(Builder &Nodes, std::string_view Name, NodeId X,
                       NodeId Y);

/// The function may lose digits if a nonzero operand, or the product in an fma,
/// is below ten to this power.
std::optional<int> leastSafeDecade(Libm Library, std::string_view Name,
                                   Format In);

} // namespace roundoff

#endif
