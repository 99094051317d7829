// One output of a program with a loop, in the terms of coq/Loop.v: a trip that
// is run any number of times, with the code before and after the loop in it.

#ifndef ROUNDOFF_COQ_ONETRIP_H
#define ROUNDOFF_COQ_ONETRIP_H

#include "coq/Graph.h"

namespace roundoff::coq {

struct OneTrip {
  /// Has the nodes of the program under their numbers, but no loop and no
  /// precondition. A sample gives way to its source.
  Program Body;
  NodeId Output = NoNode;
  /// The states that the output depends on, and all that a trip reads anew.
  Repetition Repeats = {};
  /// The sources of the output's samples, by their copies.
  std::map<NodeId, NodeId> Handed = {};
  /// What Coq does not cover, if anything. Nothing else then counts.
  std::string Uncovered = {};
};

/// Whether \p Output is computed from what a loop hands on.
bool usesLoop(const Program &P, NodeId Output);

/// In each run of \p P, the output is the result's in some trip.
OneTrip oneTripOf(const Program &P, NodeId Output);

} // namespace roundoff::coq

#endif
