// Delay lines. A range moves one stage along them in each trip, and the search
// has too few rounds to wait for that.

#ifndef ROUNDOFF_SEARCH_LOOP_DELAYS_H
#define ROUNDOFF_SEARCH_LOOP_DELAYS_H

#include "nlexpr/Program.h"

namespace roundoff::loop {

/// The state To gets the value of the state From, perhaps rounded or flushed.
/// Both are named by their Current.
struct Delay {
  NodeId From, To;
};

/// The stages of the lines in \p L that are long, each after its source.
std::vector<Delay> longDelays(const Program &P, const Loop &L);

} // namespace roundoff::loop

#endif
