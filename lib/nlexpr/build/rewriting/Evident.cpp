#include "nlexpr/build/rewriting/Evident.h"

namespace roundoff::rewriting {

namespace {

int common(int A, int B) { return A == B ? A : 0; }

/// The sign of the larger of two values.
int ofLarger(int A, int B) { return A > 0 || B > 0 ? 1 : common(A, B); }

bool isNeverNegative(const Node &Call, const Evident &Last) {
  switch (Call.Callee) {
  case Function::Exp:
  case Function::Exp2:
  case Function::Exp10:
  case Function::Cosh:
  case Function::Hypot:
    return true;
  case Function::Pow:
    return Last.Value && Rational(*Last.Value / 2).get_den() == 1;
  default:
    return false;
  }
}

} // namespace

Evident evidentOf(const Rational &Ideal, const Rational &Machine) {
  const Rational &Smaller = abs(Ideal) < abs(Machine) ? Ideal : Machine;
  return {common(Ideal < 0 ? -1 : 1, Machine < 0 ? -1 : 1),
          Ideal.get_den() == 1 && Machine.get_den() == 1,
          sgn(Ideal) == sgn(Machine) ? &Smaller : nullptr};
}

Evident evidentOf(const Node &N, const Evident &A, const Evident &B,
                  const Evident &C) {
  if (!N.ResultType.isFloat())
    return {N.ResultType.Kind != Type::Signed, true};
  const bool AreWhole = A.IsWhole && B.IsWhole;
  switch (N.Code) {
  case Op::Convert:
    return {A.Sign, A.IsWhole};
  case Op::Neg:
    return {-A.Sign, A.IsWhole};
  case Op::Abs:
    return {1, A.IsWhole};
  case Op::Add:
    return {common(A.Sign, B.Sign), AreWhole};
  case Op::Sub:
    return {common(A.Sign, -B.Sign), AreWhole};
  case Op::Mul:
    return {N.Operands[0] == N.Operands[1] ? 1 : A.Sign * B.Sign, AreWhole};
  case Op::Div:
    return {A.Sign * B.Sign};
  case Op::Sqrt:
    return {1};
  case Op::Max:
    return {ofLarger(A.Sign, B.Sign), AreWhole};
  case Op::Min:
    return {-ofLarger(-A.Sign, -B.Sign), AreWhole};
  case Op::Select:
    return {common(B.Sign, C.Sign), B.IsWhole && C.IsWhole};
  case Op::Call:
    return {isNeverNegative(N, B)};
  default:
    return kindOf(N) == OpKind::Step ? Evident{A.Sign, true} : Evident();
  }
}

bool isAtMost(const Evident &A, const Evident &B, Format In) {
  auto NeverPositive = [](const Evident &X) {
    return X.Sign < 0 || (X.Value && *X.Value == 0);
  };
  const double Largest = In.largest();
  return (NeverPositive(A) && B.Sign > 0) ||
         (A.Value && enclose(*A.Value).hi() <= -Largest) ||
         (B.Value && enclose(*B.Value).lo() >= Largest);
}

} // namespace roundoff::rewriting
