// The program that a theorem is about, written to be read beside its source.

#ifndef ROUNDOFF_COQ_STATEMENT_H
#define ROUNDOFF_COQ_STATEMENT_H

#include "coq/Graph.h"

namespace roundoff::coq {

struct Statement {
  /// A term of the type `program`, or `loop` if the graph repeats.
  std::string Text;
  /// The node of each line. A precondition has its two sides, and a state has
  /// its first value and itself.
  std::vector<NodeId> Named;
  /// The line of each input and state, counted from 1.
  std::map<NodeId, size_t> LineOf;
};

/// Nothing if a precondition is too long to be written without locals.
std::optional<Statement> writeStatement(const Graph &G);

} // namespace roundoff::coq

#endif
