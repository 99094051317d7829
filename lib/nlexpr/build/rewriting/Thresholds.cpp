// Constants that may move across a comparison.

#include "nlexpr/build/rewriting/Restater.h"

namespace roundoff::rewriting {

/// Sets what a comparison with a constant may move to its other side.
void Restater::noteConstants(NodeId Id, const Form &A, const Form &B, Form &F) {
  const Node &N = Code[Id];
  if (N.arity() != 2) {
    Scales[Id] = Scales[N.Operands[N.arity() - 1]];
    if (Code.role(Id) == Role::Choice)
      F.Behind = Out.select(Forms[N.Operands[0]].Exact, A.Behind, B.Behind);
    else
      F.Behind = Code.role(Id) == Role::Root || Code.role(Id) == Role::Magnitude
                     ? NoNode
                     : Out.converted(A.Behind, N.ResultType);
    return;
  }
  auto [X, Y, None] = N.Operands;
  const NodeId Fixed = Code.mayBeFixed(X) ? X : Code.mayBeFixed(Y) ? Y : NoNode;
  const bool Inherits = A.HasOffset || B.HasOffset;
  if (Code.role(Id) == Role::Sum) {
    Scales[Id] = Scales[X] == Scales[Y] ? Scales[X] : NoNode;
    F.HasOffset =
        Inherits || (Fixed != NoNode && Code.simplest(Fixed) != NoNode);
  } else {
    Scales[Id] =
        Fixed != NoNode ? Code.simplest(Fixed) : std::min(Scales[X], Scales[Y]);
    F.HasOffset = Inherits && Fixed != NoNode;
  }
  F.HasScale = Scales[Id] != NoNode || F.Roots != 0;
  F.Behind = Fixed == NoNode ? NoNode : Fixed == X ? B.Behind : A.Behind;
  if (Code.role(Id) == Role::Product)
    F.Behind = Out.times(F.Behind, Math.size(Fixed == X ? A : B));
  else if (Code.role(Id) == Role::Quotient)
    F.Behind = Fixed == X || F.Behind == NoNode
                   ? NoNode
                   : Out.exact(Op::Div, F.Behind, Out.exact(Op::Abs, B.Exact));
}

/// x c + d < e may become x < (e - d) / c, and sqrt(x) < e may become
/// x < e e. This is as if e had an error.
NodeId Restater::movedConstants(NodeId Test, unsigned K) {
  const NodeId Threshold = Code[Test].Operands[1 - K];
  const Form &F = Forms[Code.beforeWidening(Code[Test].Operands[K])];
  const bool IsZero = Code.simplest(Threshold) == NoNode;
  const bool Moves = IsZero ? F.HasOffset && F.Shape != Form::Single
                            : F.HasOffset || F.HasScale;
  return (Moves || F.Behind != NoNode) && Code.mayBeFixed(Threshold)
             ? Math.blur(F)
             : NoNode;
}

} // namespace roundoff::rewriting
