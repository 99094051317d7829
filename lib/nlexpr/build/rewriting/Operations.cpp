// The forms of sums, products and choices, and of their operands.

#include "nlexpr/build/rewriting/Restater.h"

namespace roundoff::rewriting {

/// Chains may share links, and so grow exponentially. This many additions are
/// too many for a float, and more would wrap.
constexpr unsigned MostCounted = 1U << 30;

/// How many of the last operations of a term are searched for a factor.
constexpr size_t MostParts = 16;

/// The operand as its user sees it.
Form Restater::operand(NodeId User, unsigned K) {
  const NodeId Id = Code[User].Operands[K];
  const Role Plays = Code.role(User);
  // A divisor gets its own estimate of a root, even through a conversion.
  const bool IsAnew = Plays == Role::Quotient && K == 1 &&
                      Code.role(Id) == Role::Conversion &&
                      Forms[Code[Id].Operands[0]].Roots != 0;
  const Form F = IsAnew ? restate(Id) : asOperand(Id, Plays == Role::Sum);
  Edge Across = Parts.edge(User, K);
  const bool IsRelative =
      Plays == Role::Root || (Plays == Role::Quotient && K == 1);
  if (Across.Kind == Edge::Open &&
      (F.Size == NoNode ||
       !(IsRelative || (Plays == Role::Magnitude && F.Sign == 0))))
    return Across.IsChained ? F : Math.settled(F);

  const bool IsFrail = Across.Kind == Edge::Frail;
  Demand Wanted = {!IsFrail && Across.Kind != Edge::Loose, 0, IsRelative};
  if (!Wanted.IsWhole)
    Wanted.Extra = IsFrail ? Parts.reach(User) + FrailSteps : LooseSteps;
  // A product is regrouped with its user's factors, whatever else needs it.
  Wanted.IsWhole &= F.Shape != Form::Single || !F.HasProduct ||
                    (Plays != Role::Product && Plays != Role::Quotient);
  Form Near = F;
  if (Across.IsChained)
    Near.Far.reset();
  NodeId Seen = Parts.isClamped(User, K) ? commonValue(Clamped, Id)
                                         : Math.value(Near, Wanted);
  // For some processors, (x + 1) y becomes an fma whatever else needs x + 1.
  if (Plays == Role::Product && Seen == F.Plain && addsOne(Id)) {
    Node Copy = Out[Seen];
    Copy.Flags |= Fusable;
    Seen = Out.copy(Copy);
  }
  Form Value = Math.leaf(Seen, Parts.format(User));
  Value.Sign = F.Sign != 0 ? F.Sign : Value.Sign;
  Value.Borrowed = IsFrail                     ? F.Sums
                   : Plays == Role::Conversion ? F.Borrowed
                                               : 0;
  // Its sums are computed first, but its factors still meet the user's.
  if (F.HasProduct && F.Peak != NoNode && Code.role(Id) != Role::Sum &&
      Code.role(Id) != Role::Choice &&
      (Plays == Role::Product || Plays == Role::Quotient ||
       Plays == Role::Root)) {
    Value.Shape = Form::General;
    Value.Peak = F.Peak;
    Value.Divisors = F.Divisors;
    Value.DividesByRoot = F.DividesByRoot;
    Value.Roots = F.Roots;
  }
  Value.Behind =
      Out.plus(F.HasOffset || F.HasScale ? Math.spread(F) : NoNode, F.Behind);
  return Value;
}

Form Restater::restate(NodeId Id) {
  const Node &N = Code[Id];
  const Role Plays = Code.role(Id);
  Out.at(N.Where);
  if (std::optional<std::string> Why = Calls.refusal(Id))
    return Math.leaf(Out.refusal(N.ResultType, *Why), Parts.format(Id));
  if (std::optional<unsigned> Sums = Trips.brings(Id);
      Sums || Trips.bringsFactors(Id))
    return carried(Id, Sums.value_or(0));
  if (Plays == Role::Other)
    return N.Code == Op::Call
               ? call(Id)
               : withRemainder(Id, Math.leaf(other(Id), Parts.format(Id)));
  const unsigned First = Plays == Role::Choice, Last = N.arity() - 1;
  const Form A = operand(Id, First);
  const Form B = N.Operands[Last] == N.Operands[First] ? A : operand(Id, Last);
  if (Plays == Role::Sum && Code.simplest(Id) == NoNode)
    Out.atRewritten(N, Location::Cancelled);
  else
    Out.at(N.Where);
  Form F = combine(Id, A, B);
  noteConstants(Id, A, B, F);
  extendChain(Id, F);
  if (F.Far || (F.Shape != Form::Leaf &&
                F.In.Precision < N.ResultType.format().Precision))
    F.Shape = Form::General;
  return F;
}

Form Restater::combine(NodeId Id, const Form &A, const Form &B) {
  const Node &N = Code[Id];
  switch (Code.role(Id)) {
  case Role::Sum: {
    Form F = Math.sum(N, A, B);
    const bool Doubles =
        Code.simplest(N.Operands[0]) == Code.simplest(N.Operands[1]);
    if ((F.Shape == Form::Fused ? F.Plain == NoNode
                                : F.Shape == Form::Single && !Doubles) &&
        F.Sums != 0 && mayFactor(N))
      F.Shape = Form::General;
    return F;
  }
  case Role::Product:
    return product(N, A, B);
  case Role::Quotient:
    // Its reciprocal is then rounded, and the product.
    return Math.quotient(A, B,
                         N.Payload != HasLiteralDivisor ? QuotientSteps
                         : isPowerOfTwo(N.Operands[1])  ? 0
                                                        : 2);
  case Role::Root:
    return Math.root(A);
  case Role::Negation:
  case Role::Magnitude:
    return Math.withSign(N.Code, A);
  case Role::Conversion:
    return Math.converted(N, A, Parts.format(Id));
  case Role::Choice:
  case Role::Other:
    break;
  }
  return Math.choice(Forms[N.Operands[0]].Exact, besideArm(A, B),
                     besideArm(B, A));
}

bool Restater::isPowerOfTwo(NodeId Id) const {
  const Rational *Value = Code.literal(Id);
  return Value && *Value != 0 && isDyadic(1 / *Value);
}

bool Restater::isTwo(NodeId Id) const {
  return Code.literal(Id) && abs(*Code.literal(Id)) == 2;
}

bool Restater::addsOne(NodeId Id) const {
  auto IsOne = [&](NodeId Term) {
    return Code.literal(Term) && abs(*Code.literal(Term)) == 1;
  };
  return Code.role(Id) == Role::Sum && Out[Forms[Id].Plain].arity() == 2 &&
         (IsOne(Code[Id].Operands[0]) || IsOne(Code[Id].Operands[1]));
}

Form Restater::product(const Node &N, const Form &A, const Form &B) {
  auto [X, Y, None] = N.Operands;
  Form F = Math.product(N, A, B, isPowerOfTwo(X) || isPowerOfTwo(Y) ? 0 : 1);
  // It may become x + x.
  F.Borrowed += isTwo(X) || isTwo(Y);
  return F;
}

/// Whether the two terms of the sum \p N may have a factor in common, or be
/// sums in disguise.
bool Restater::mayFactor(const Node &N) const {
  // Any part of a term may come to be its factor, as choices are decided and
  // sums are factored. A constant must be one already.
  auto FactorsOf = [&](NodeId Term) {
    std::vector<std::pair<NodeId, bool>> All = {{Term, true}};
    if (NodeId Same = Code.simplest(Term); Same != Term && Same != NoNode)
      All.emplace_back(Same, true);
    for (size_t Next = 0; Next < std::min(All.size(), MostParts); ++Next) {
      const auto [Each, IsFactor] = All[Next];
      const Role Plays = Code.role(Each);
      for (unsigned K = Plays == Role::Choice;
           Plays != Role::Other && K < Code[Each].arity(); ++K) {
        const NodeId Part = Code[Each].Operands[K];
        const bool Scales = Plays == Role::Product || Plays == Role::Negation;
        if (!Code.isFixed(Part) || (IsFactor && Scales))
          All.emplace_back(Part, IsFactor && Scales);
      }
    }
    return All;
  };
  const auto Second = FactorsOf(N.Operands[1]);
  for (auto [A, IsFactor] : FactorsOf(N.Operands[0]))
    for (auto [B, IsOtherFactor] : Second)
      if ((Code.isFixed(A) ? Code.simplest(A) == Code.simplest(B)
                           : Code.areProportional(A, B)) ||
          (isTwo(A) && A != N.Operands[0]) || (isTwo(B) && B != N.Operands[1]))
        return true;
  return false;
}

/// c ? a / d : a may become a / (c ? d : 1), and an estimate of 1 is not 1.
/// The arm's own divisors may be those that the two have in common.
Form Restater::besideArm(const Form &Own, const Form &Other) {
  if (Other.Divisors == NoNode || Out.range(Own.Exact).isZero())
    return Own;
  return Math.withSteps(Own, QuotientSteps);
}

/// The terms of all the sums that \p Id is chained to.
Form::Chain Restater::chainOf(NodeId Id) {
  const Form &F = Forms[Id];
  return F.Far.value_or(Form::Chain{Math.size(F), F.Sums});
}

/// Where the other uses of its partial sums may vanish, a sum may be
/// reordered as a whole. That is bounded apart, on the simplified program.
void Restater::extendChain(NodeId Id, Form &F) {
  const Node &N = Code[Id];
  const Role Plays = Code.role(Id);
  F.Far.reset();
  bool IsFar = false;
  for (unsigned K = 0; K < N.arity(); ++K)
    if (const Edge Across = Parts.edge(Id, K); Across.IsChained)
      IsFar |= Across.Kind != Edge::Open || Forms[N.Operands[K]].Far;
  if (!IsFar)
    return;
  if (const NodeId Same = Code.simplest(Id); Same == NoNode) {
    F.Far = Form::Chain();
  } else if (Same != Id && Parts.isRun(Same) &&
             Code[Same].ResultType == N.ResultType) {
    F.Far = chainOf(Same);
  } else {
    std::array<Form::Chain, 3> Of;
    for (unsigned K = Plays == Role::Choice; K < N.arity(); ++K) {
      const Form &Term = Forms[N.Operands[K]];
      const Edge Across = Parts.edge(Id, K);
      Of[K] = Across.IsChained ? chainOf(N.Operands[K])
              : Across.Kind == Edge::Open
                  ? Form::Chain{Math.size(Term)}
                  : Form::Chain{Out.exact(Op::Abs, Term.Exact)};
    }
    F.Far = Plays == Role::Choice
                ? Form::Chain{Out.select(Forms[N.Operands[0]].Exact, Of[1].Size,
                                         Of[2].Size),
                              std::max(Of[1].Sums, Of[2].Sums)}
                : Form::Chain{
                      Out.plus(Of[0].Size, Of[1].Size),
                      std::min(Of[0].Sums + Of[1].Sums + (Plays == Role::Sum),
                               MostCounted)};
    if (Plays == Role::Conversion)
      F.Far->Size = Out.converted(F.Far->Size, N.ResultType);
  }
}

} // namespace roundoff::rewriting
