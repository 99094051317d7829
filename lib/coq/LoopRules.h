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
  /// What the code after the loop is handed, and its proof: splits on what it
  /// reads, and interval leaves.
  std::set<NodeId> Handed = {};
  std::vector<Step> Afterwards = {Step()};
};

struct LoopAttempt {
  std::optional<Induction> Found;
  /// If not, what stood in the way, if that is known.
  const char *Obstacle = nullptr;
};

/// Takes Coq's steps on \p Trip, from the extents that
/// \p Evidence has for its loop. \p Afterwards suggests splits for the code
/// after it.
LoopAttempt findInduction(const OneTrip &Trip, const loop::Proof &Evidence,
                          const Hints &Given, double Bound,
                          const std::vector<Step> &Afterwards);

/// Names a rule for loops that Coq lacks, if the invariant needs one. \p P has
/// one loop.
std::optional<std::string> unprovedLoopRule(Program P, loop::Proof Evidence,
                                            const Hints &Given);

} // namespace roundoff::coq

#endif
