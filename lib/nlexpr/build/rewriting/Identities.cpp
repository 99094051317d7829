#include "nlexpr/build/rewriting/Identities.h"

namespace roundoff::rewriting {

namespace {

bool isOneOf(Function F, std::initializer_list<Function> All) {
  return std::find(All.begin(), All.end(), F) != All.end();
}

/// Whether the compiler has an identity for Outer(Inner(x)). A root is Pow.
bool composes(Function Outer, Function Inner) {
  using F = Function;
  const bool Grows =
      isOneOf(Inner, {F::Exp, F::Exp2, F::Exp10, F::Pow, F::Cbrt});
  if (isOneOf(Outer, {F::Log, F::Log2, F::Log10, F::Pow, F::Cbrt}))
    return Grows;
  if (isOneOf(Outer, {F::Exp, F::Exp2, F::Exp10}))
    return isOneOf(Inner, {F::Log, F::Log2, F::Log10});
  if (isOneOf(Outer, {F::Sin, F::Cos, F::Tan}))
    return Inner == F::Atan;
  if (isOneOf(Outer, {F::Sinh, F::Cosh, F::Tanh}))
    return isOneOf(Inner, {F::Asinh, F::Acosh, F::Atanh});
  return (Outer == F::Atanh && Inner == F::Tanh) ||
         (Outer == F::Asinh && Inner == F::Sinh);
}

} // namespace

Identities::Identities(const Source &Code)
    : Code(Code), Cores(Code.size(), NoNode), Factors(Code.size(), NoNode) {
  follow();
  // Unrolling brings the calls of two trips together.
  if (Code.handovers().empty())
    return;
  for (auto [Leaf, Value] : Code.handovers()) {
    Cores[Leaf] = std::min(Cores[Leaf], Cores[Value]);
    Factors[Leaf] = std::min(Factors[Leaf], Factors[Value]);
  }
  follow();
}

void Identities::follow() {
  for (NodeId Id = 0; Id < Code.size(); ++Id) {
    const Node &N = Code[Id];
    const Role Plays = Code.role(Id);
    if (N.Code == Op::Call) {
      Cores[Id] = Id;
      Factors[Id] = isExponential(Id) ? Code.simplest(Id) : NoNode;
    }
    if (Plays == Role::Other)
      continue;
    const NodeId A = N.Operands[Plays == Role::Choice];
    const NodeId B = N.Operands[N.arity() - 1];
    if (Plays != Role::Sum || Factors[A] == Factors[B])
      Factors[Id] = std::min(Factors[A], Factors[B]);
    if (N.arity() != 2)
      Cores[Id] = std::min(Cores[A], Cores[B]);
    else if (const NodeId Same = Code.simplest(Id); Same != NoNode)
      Cores[Id] = Cores[Same];
    if (Plays == Role::Root && (Cores[Id] == NoNode || Factors[Id] == NoNode))
      Cores[Id] = Id;
  }
}

/// A cube root is a power. A power with a whole exponent is no more than a
/// product, unless its base is a constant: the exponent may be a loop's
/// counter, which the compiler takes for a variable.
bool Identities::isExponential(NodeId Id) const {
  const Node &N = Code[Id];
  if (N.Callee != Function::Pow)
    return isOneOf(N.Callee, {Function::Exp, Function::Exp2, Function::Exp10,
                              Function::Cbrt});
  const Rational *Exponent = Code.literal(N.Operands[1]);
  return !Exponent || Exponent->get_den() != 1 ||
         Code.mayBeFixed(N.Operands[0]);
}

std::optional<std::string> Identities::refusal(NodeId Id) const {
  const Node &N = Code[Id];
  const Role Plays = Code.role(Id);
  const char *const Remedy =
      "; simplify it yourself, or pass one value through a volatile variable";
  auto Name = [&](NodeId Call) {
    return Code[Call].Code == Op::Call ? std::string(name(Code[Call].Callee))
                                       : "sqrt";
  };
  if (Plays == Role::Product || Plays == Role::Quotient) {
    auto [A, B, None] = N.Operands;
    // Doubling an operand is exact.
    if (Factors[A] == NoNode || Factors[B] == NoNode ||
        (Plays == Role::Product && Code.simplest(A) == Factors[A] &&
         Code.simplest(B) == Factors[A] &&
         Code[Factors[A]].Callee != Function::Cbrt))
      return std::nullopt;
    return "fast math may merge the calls to " + Name(Factors[A]) + " and " +
           Name(Factors[B]) + " in this " + describe(N) + Remedy;
  }
  if (kindOf(N) == OpKind::Extremum) {
    auto [A, B, None] = N.Operands;
    if (Code.role(A) != Role::Other && !Code.isFixed(A) &&
        Code.key(A) == Code.key(B) && !Code.isIdle(Id))
      return "fast math may drop this " + describe(N) + " of equal values" +
             Remedy;
  }
  if ((N.Code != Op::Call && Plays != Role::Root) ||
      Cores[N.Operands[0]] == NoNode)
    return std::nullopt;
  const NodeId Inner = Cores[N.Operands[0]];
  const bool IsOfRoot = Code[Inner].Code != Op::Call;
  // log(sqrt(x)) becomes half of log(x), which is no worse. So is a root that
  // halves an exponent.
  const bool Composes =
      Plays == Role::Root ? !IsOfRoot && Code[Inner].Callee == Function::Cbrt
      : IsOfRoot          ? isOneOf(N.Callee, {Function::Pow, Function::Cbrt})
                          : composes(N.Callee, Code[Inner].Callee);
  if (!Composes)
    return std::nullopt;
  return "fast math may rewrite " + Name(Id) + " of " + Name(Inner) +
         " by an identity" + Remedy;
}

} // namespace roundoff::rewriting
