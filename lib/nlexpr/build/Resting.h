// A state that some trips leave as it is, as under an enable flag. Those trips
// must add no error to it, however small, since they may be any number.

#ifndef ROUNDOFF_NLEXPR_BUILD_RESTING_H
#define ROUNDOFF_NLEXPR_BUILD_RESTING_H

#include "nlexpr/Program.h"

namespace roundoff {

/// Whether \p Id is a choice with \p State itself in an arm, or in an arm of an
/// arm. One that compares the state does not count, since that is a clamp.
inline bool mayRest(const Program &P, NodeId Id, NodeId State,
                    unsigned Depth = 0) {
  constexpr unsigned Deepest = 4;
  const Node &N = P.Nodes[Id];
  if (N.Code != Op::Select || !N.ResultType.isFloat() || Depth == Deepest)
    return false;
  auto [Guard, Then, Else] = N.Operands;
  const Node &Test = P.Nodes[Guard];
  if (isComparison(Test.Code) &&
      (Test.Operands[0] == State || Test.Operands[1] == State))
    return false;
  return Then == State || Else == State || mayRest(P, Then, State, Depth + 1) ||
         mayRest(P, Else, State, Depth + 1);
}

} // namespace roundoff

#endif
