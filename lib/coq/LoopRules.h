// Tells whether the rules that coq/Loops has proved give a loop's bound. All of
// it needs an UpwardScope.

#ifndef ROUNDOFF_COQ_LOOPRULES_H
#define ROUNDOFF_COQ_LOOPRULES_H

#include "certificate/Proof.h"
#include "coq/OneTrip.h"
#include "loop/LoopProof.h"
#include "model/Hints.h"

namespace roundoff::coq {

/// All that Coq needs to be told.
struct Induction {
  /// For each state of the trip.
  std::vector<loop::Extent> Extents;
  unsigned Depth = 0;
  /// For the code after the loop: splits on what it reads, and interval leaves.
  std::vector<Step> Afterwards = {Step()};
};

struct LoopAttempt {
  std::optional<Induction> Found;
  /// If not, what stood in the way, if that is known.
  const char *Obstacle = nullptr;
};

/// Takes Coq's steps on \p Trip, from the extents that
/// \p Evidence has for its loop.
LoopAttempt findInduction(const OneTrip &Trip, const loop::Proof &Evidence,
                          const Hints &Given, double Bound);

/// Names a rule for loops that Coq lacks, if the invariant needs one. \p P has
/// one loop.
std::optional<std::string> unprovedLoopRule(Program P, loop::Proof Evidence,
                                            const Hints &Given);

} // namespace roundoff::coq

#endif
