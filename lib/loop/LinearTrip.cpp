#include "loop/LinearTrip.h"

#include "model/transfer/Planes.h"
#include "model/transfer/Ranges.h"

#include <utility>

namespace roundoff::loop {

namespace {

/// The most terms that the forms of a trip may hold at once.
constexpr size_t MaxTerms = 8'000'000;

/// Applies \p Combine to the two rests, and to each pair of coefficients.
template <class Rule>
LinearForm zip(const LinearForm &A, const LinearForm &B, const Rule &Combine) {
  LinearForm Result = {{}, Combine(A.Rest, B.Rest)};
  Result.Terms.reserve(A.Terms.size() + B.Terms.size() + 1);
  auto X = A.Terms.begin(), Y = B.Terms.begin();
  while (X != A.Terms.end() || Y != B.Terms.end()) {
    NodeId InA = X == A.Terms.end() ? NoNode : X->Symbol;
    NodeId InB = Y == B.Terms.end() ? NoNode : Y->Symbol;
    Interval First = InA <= InB ? X++->Times : Interval();
    Interval Times = Combine(First, InB <= InA ? Y++->Times : Interval());
    if (!Times.isZero())
      Result.Terms.push_back({std::min(InA, InB), Times});
  }
  return Result;
}

LinearForm sum(std::array<Interval, 2> Times, const LinearForm &A,
               const LinearForm &B, Interval Rest) {
  LinearForm Result = zip(A, B, [&](Interval X, Interval Y) {
    return Times[0] * X + Times[1] * Y;
  });
  Result.Rest += Rest;
  return Result;
}

/// The plane of an integer, or of a float that is rounded to one. A result that
/// has wrapped would be a whole modulus away from the exact one.
std::optional<Plane> integerPlane(const Node &N, Type From, const Operands &X,
                                  Interval Result) {
  std::optional<Interval> Exact = rangeOf(N, X);
  if (!Exact || (N.ResultType.isInteger() &&
                 !((Result - *Exact).mag() < powerOfTwoUp(N.ResultType.Bits))))
    return std::nullopt;
  if (kindOf(N) == OpKind::Step)
    return Plane{{1, 0}, Interval::symmetric(From.isFloat() ? 1 : 0)};
  if (kindOf(N) != OpKind::SteppedRatio)
    return planeOf(N, X.A, X.B, X.Same);
  std::optional<Plane> Ratio =
      planeOf({Op::Div, Type::floating(Binary64)}, X.A, X.B, X.Same);
  if (Ratio)
    Ratio->Rest += Interval(-1, 1);
  return Ratio;
}

} // namespace

Interval ratioTo(const Node &N, unsigned K, const Operands &X) {
  if (N.ResultType.isFloat() && N.Code == Op::Mul)
    return K == 0 ? X.B : X.A;
  if (N.ResultType.isFloat() && N.Code == Op::Div && K == 0)
    return Interval(1) / X.B;
  // The mean value theorem, from 0 to a.
  if (N.Code == Op::Call && N.arity() == 1 && definition(N.Callee).IsZeroAtZero)
    return derivative(N.Callee, hull(X.A, Interval()));
  return Interval::entire();
}

Interval LinearForm::coefficient(NodeId Symbol) const {
  auto Found = std::find_if(Terms.begin(), Terms.end(),
                            [&](Term Each) { return Each.Symbol == Symbol; });
  return Found == Terms.end() ? Interval() : Found->Times;
}

LinearTrip::LinearTrip(const CellModel &Model, const std::vector<bool> &IsState,
                       Reading How, WorkLimit &Work)
    : Model(Model), T(Model.tape()), IsState(IsState), How(std::move(How)),
      Forms(T.Nodes.size()), Ranges(T.Nodes.size()), Recurs(IsState) {
  std::vector<unsigned> Uses(T.Nodes.size());
  for (NodeId Id = 0; Id < T.Nodes.size(); ++Id)
    for (unsigned K = 0; K < T.Nodes[Id].arity(); ++K) {
      NodeId Operand = T.Nodes[Id].Operands[K];
      ++Uses[Operand];
      if (Recurs[Operand] && !T.Nodes[Operand].ResultType.isBoolean())
        Recurs[Id] = true;
    }
  size_t Held = 0;
  for (NodeId Id = 0; Id < T.Nodes.size(); ++Id) {
    const Node &N = T.Nodes[Id];
    LinearForm &F = Forms[Id] = {{}, known(Id)};
    std::optional<LinearForm> Linear;
    if (F.Rest.isFinite() && N.arity() != 0 && !N.ResultType.isBoolean())
      Linear = relate(Id);
    if (Linear && Held < MaxTerms && !Work.exceeded() &&
        enclose(*Linear).isFinite())
      F = std::move(*Linear);
    else if (Linear && !this->How.Switches.empty())
      // A real value would not combine with those of the other cases.
      F.Rest = Interval::entire();
    // A rest needs no name if it has one user, or is a constant.
    bool IsConstant = !Recurs[Id] && F.Terms.empty() &&
                      F.Rest.width() < this->How.Constancy * F.Rest.mag();
    if (IsState[Id] || (Uses[Id] > 1 && !F.Rest.isZero() && !IsConstant)) {
      Ranges[Id] = std::exchange(F.Rest, Interval());
      F.Terms.push_back({Id, Interval(1)});
    }
    Held += F.Terms.size();
    Work.spend(1 + F.Terms.size() / 8);
    for (NodeId Operand : N.Operands)
      if (Operand != NoNode && Uses[Operand] == 1 && !this->How.KeepsAll &&
          !N.ResultType.isBoolean()) {
        Held -= Forms[Operand].Terms.size();
        Forms[Operand] = {{}, Interval::entire()};
      }
  }
}

Interval LinearTrip::enclose(const LinearForm &F, NodeId Skipped) const {
  Interval Sum = F.Rest;
  for (auto [Symbol, Times] : F.Terms)
    if (Symbol != Skipped)
      Sum += Times * Ranges[Symbol];
  return Sum;
}

/// Entire if the node has a fault, or never has the quantity.
Interval LinearTrip::known(NodeId Id) const {
  const Enclosure &E = Model[Id];
  if (!T.isUsed(Id) || E.isFaulty() ||
      (How.OfErrors ? !E.reachedByBoth() : E.Ideal.isEmpty()))
    return Interval::entire();
  return How.OfErrors ? E.Error : E.Ideal;
}

std::optional<bool> LinearTrip::setting(NodeId Id, unsigned Operand) const {
  for (unsigned Bit = 0; Bit < How.Switches.size(); ++Bit)
    if (How.Switches[Bit].Node == T.Origin[Id] &&
        How.Switches[Bit].Operand == Operand)
      return How.Case >> Bit & 1;
  return std::nullopt;
}

std::optional<LinearForm> LinearTrip::relate(NodeId Id) const {
  const Node &N = T.Nodes[Id];
  const Enclosure &E = Model[Id];
  if (N.Code == Op::Select)
    return select(Id);
  NodeId A = N.Operands[0], B = N.Operands[N.arity() - 1];
  if (!known(A).isFinite() || !known(B).isFinite())
    return std::nullopt;
  bool IsExtremum = kindOf(N) == OpKind::Extremum;
  if (IsExtremum && A == B)
    return Forms[A];
  if (!How.OfErrors)
    return ofValue(Id);
  // Min and Max are monotone, and move with both operands. So their error lies
  // between those of the two.
  if (IsExtremum && (E.IsOpaque || !E.Slopes[0].isPoint() ||
                     !E.Slopes[1].isPoint() || !E.Local.isZero()))
    return either(Id, Id, A, B);
  return E.IsOpaque ? std::nullopt : std::optional(ofError(Id));
}

std::optional<LinearForm> LinearTrip::select(NodeId Id) const {
  auto [Guard, Then, Else] = T.Nodes[Id].Operands;
  if (!known(Guard).isFinite() || (How.OfErrors && !known(Guard).isZero()))
    return std::nullopt;
  if (Interval Outcome = Model[Guard].Ideal; Outcome.isPoint())
    return Forms[Outcome.isZero() ? Else : Then];
  return either(Id, Guard, Then, Else);
}

/// For a node whose quantity lies between those of \p A and \p B.
std::optional<LinearForm> LinearTrip::either(NodeId Id, NodeId By, NodeId A,
                                             NodeId B) const {
  if (!known(A).isFinite() || !known(B).isFinite())
    return std::nullopt;
  if (std::optional<bool> First = setting(By))
    return Forms[*First ? A : B];
  LinearForm Both = zip(Forms[A], Forms[B],
                        [](Interval X, Interval Y) { return hull(X, Y); });
  double Slack = Both.Rest.width();
  for (auto [Symbol, Times] : Both.Terms)
    Slack += Times.width() * Ranges[Symbol].mag();
  // All cases must choose alike, but their slack differs.
  bool Keeps = How.Switches.empty() ? isWorthwhile(Id, Slack) : Recurs[Id];
  return How.OfErrors || Keeps ? std::optional(std::move(Both)) : std::nullopt;
}

std::optional<LinearForm> LinearTrip::ofValue(NodeId Id) const {
  const Node &N = T.Nodes[Id];
  NodeId A = N.Operands[0], B = N.Operands[N.arity() - 1];
  Operands X = {known(A), known(B), T.sameOperands(N, Semantics::Ideal)};
  for (unsigned K = 0; K < N.arity() && kindOf(N) != OpKind::Extremum; ++K) {
    std::optional<bool> Upper = setting(Id, K);
    if (!Upper && !(How.KeepsSlopes && Recurs[N.Operands[K]]))
      continue;
    Interval Ratio = ratioTo(N, K, X);
    if (!Ratio.isFinite())
      continue;
    Ratio = Upper ? Interval(*Upper ? Ratio.hi() : Ratio.lo()) : Ratio;
    return sum({Ratio, Interval()}, Forms[N.Operands[K]], {}, Interval());
  }
  std::optional<Plane> Fit =
      N.ResultType.isFloat() && !isDiscrete(N)
          ? planeOf(N, X.A, X.B, X.Same)
          : integerPlane(N, T.Nodes[A].ResultType, X, known(Id));
  if (!Fit)
    return kindOf(N) == OpKind::Extremum ? either(Id, Id, A, B) : std::nullopt;
  if (!isWorthwhile(Id, Fit->Rest.width()))
    return std::nullopt;
  return sum({Interval(Fit->Slopes[0]), Interval(Fit->Slopes[1])}, Forms[A],
             Forms[B], Fit->Rest);
}

/// Where a form says no more than the range, the node is a symbol of its own.
bool LinearTrip::isWorthwhile(NodeId Id, double Slack) const {
  return Slack == 0 ||
         Slack < known(Id).width() * (Recurs[Id] ? 1 : How.Flatness);
}

LinearForm LinearTrip::ofError(NodeId Id) const {
  const Node &N = T.Nodes[Id];
  const Enclosure &E = Model[Id];
  std::array<Interval, 2> Slopes;
  Interval Rest = E.Local;
  for (unsigned K = 0; K < N.arity(); ++K) {
    Interval Slope = Slopes[K] = E.Slopes[K];
    if (!Slope.isFinite() || How.KeepsSlopes)
      continue;
    std::optional<bool> Upper = setting(Id, K);
    Slopes[K] = Interval(!Upper   ? Slope.mid()
                         : *Upper ? Slope.hi()
                                  : Slope.lo());
    if (!Upper)
      Rest += (Slope - Slopes[K]) * known(N.Operands[K]);
  }
  return sum(Slopes, Forms[N.Operands[0]], Forms[N.Operands[N.arity() - 1]],
             Rest);
}

} // namespace roundoff::loop
