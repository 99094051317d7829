#include "nlexpr/build/rewriting/Minus.h"

namespace roundoff::rewriting {

namespace {

bool multiplies(Role Plays) {
  return Plays == Role::Product || Plays == Role::Quotient;
}

std::vector<unsigned> countUses(const Source &Code) {
  std::vector<unsigned> Count(Code.size());
  for (auto [Id, Guard] : Code.results())
    ++Count[Id];
  for (NodeId Id = Code.size(); Id-- > 0;)
    for (unsigned K = 0; Count[Id] != 0 && K < Code[Id].arity(); ++K)
      ++Count[Code[Id].Operands[K]];
  return Count;
}

} // namespace

Minus Minus::of(const Source &Code, NodeId Id) {
  const Node &N = Code[Id];
  if (!N.ResultType.isFloat())
    return {};
  if (const Rational *Value = Code.literal(Id))
    return *Value < 0 ? any() : Minus();
  if (Code.role(Id) == Role::Sum && N.Code == Op::Sub)
    return multiplies(Code.role(N.Operands[1])) ? Minus(N.Where) : any();
  const bool IsUnknown = Code.role(Id) == Role::Other && Code.mayBeFixed(Id);
  return IsUnknown || Code.role(Id) == Role::Negation ? any() : Minus();
}

std::vector<Minus> signsWithin(const Source &Code) {
  const std::vector<unsigned> Count = countUses(Code);
  std::vector<Minus> Near(Code.size()), All(Code.size());
  for (NodeId Id = 0; Id < Code.size(); ++Id) {
    const Node &N = Code[Id];
    const Role Plays = Code.role(Id);
    Near[Id] = All[Id] = Minus::of(Code, Id);
    if (Plays == Role::Other || Plays == Role::Root || Plays == Role::Magnitude)
      continue;
    if (const NodeId Same = Code.simplest(Id); Same != NoNode) {
      Near[Id] |= Near[Same];
      All[Id] |= All[Same];
    }
    for (unsigned K = Plays == Role::Choice; K < N.arity(); ++K) {
      const NodeId Each = N.Operands[K];
      const bool Adds = Code.role(Each) == Role::Sum && !Code.mayBeFixed(Each);
      if (Adds && multiplies(Plays))
        continue;
      const bool StandsApart = Adds && Count[Each] > 1;
      All[Id] |= StandsApart ? Near[Each] : All[Each];
      Near[Id] |= StandsApart ? Minus() : Near[Each];
    }
  }
  return All;
}

} // namespace roundoff::rewriting
