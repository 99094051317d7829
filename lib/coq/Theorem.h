// The theorem for one bound, and its proof.

#ifndef ROUNDOFF_COQ_THEOREM_H
#define ROUNDOFF_COQ_THEOREM_H

#include "coq/Graph.h"

namespace roundoff::coq {

/// What the names of the theorem for a measure and of its certificate have
/// after the output's: nothing, `_relative` or `_ulp`.
std::string suffixOf(Measure By);

/// It speaks of `Name_program`, which \p G is the graph of.
std::string writeTheorem(const std::string &Name, const Graph &G, Measure By,
                         double Bound);

/// It speaks of `Name_loop`, and of its absolute error.
std::string writeLoopTheorem(const std::string &Name, const Graph &G,
                             double Bound);

} // namespace roundoff::coq

#endif
