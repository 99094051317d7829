// The walk over the source, and the values that leave it.

#include "nlexpr/Cone.h"
#include "nlexpr/build/Resting.h"
#include "nlexpr/build/rewriting/Restater.h"

namespace roundoff::rewriting {

namespace {

bool isDirected(const Program &P) {
  return std::any_of(P.Nodes.begin(), P.Nodes.end(),
                     [](const Node &N) { return N.Flags & AnyDirection; });
}

} // namespace

Restater::Restater(Program Written, const Toolchain &Tools)
    : Code(std::move(Written)), Parts(Code), Trips(Code, Parts), Calls(Code),
      Out(Code.program()), Math(Out, isDirected(Code.program())), Tools(Tools),
      PaddingSteps(paddingSteps()), Forms(Code.size()),
      Ideal(Code.size(), NoNode), Scales(Ideal) {}

Program Restater::run() && {
  const std::vector<bool> IsIdeal = idealNodes();
  std::multimap<NodeId, NodeId> StatesOf;
  for (const Loop &L : Code.program().Loops)
    for (auto [Current, Before, Next] : L.State)
      StatesOf.emplace(Next, Current);
  for (NodeId Id = 0; Id < Code.size(); ++Id) {
    if (IsIdeal[Id] || Code[Id].arity() == 0)
      Ideal[Id] = idealCopy(Id);
    if (Parts.isRun(Id))
      Forms[Id] = restate(Id);
    const Carries::Handed *How = Trips.handed(Id);
    if (!How)
      continue;
    Handed[Id] = handOn(Id, *How);
    for (auto [Each, End] = StatesOf.equal_range(Id); Each != End; ++Each)
      NextOf[Each->second] = nextState(Id, Each->second, *How);
  }
  const Program &Written = Code.program();
  std::vector<NodeId> Results;
  Results.reserve(Written.Outputs.size());
  for (const Output &Each : Written.Outputs)
    Results.push_back(result(Each.Value));
  Program &P = Out.program();
  renumberRoots(P, Ideal);
  for (size_t K = 0; K < Results.size(); ++K)
    P.Outputs[K].Value = Results[K];
  P.Loops = Written.Loops;
  for (Loop &L : P.Loops)
    renumber(L);
  P.HasInfinities = false;
  return std::move(P);
}

/// Those of preconditions, references and assertions, which no compiler sees.
std::vector<bool> Restater::idealNodes() const {
  const Program &P = Code.program();
  std::vector<bool> IsIdeal(Code.size());
  for (NodeId Id : P.Preconditions)
    IsIdeal[Id] = true;
  for (const Assertion &Claim : P.Assertions)
    IsIdeal[Claim.Holds] = true;
  for (const Output &Each : P.Outputs)
    if (Each.hasReference())
      IsIdeal[Each.Reference] = true;
  for (NodeId Id = Code.size(); Id-- > 0;)
    if (const Node &N = Code[Id]; IsIdeal[Id] && N.Code != Op::Observed)
      for (unsigned K = 0; K < N.arity(); ++K)
        IsIdeal[N.Operands[K]] = true;
  return IsIdeal;
}

/// \p N without what only this pass reads.
Node Restater::unmarked(Node N) {
  N.Flags &= ~Rewritten;
  if (N.Code == Op::Div || N.Code == Op::Convert)
    N.Payload = 0;
  return N;
}

NodeId Restater::idealCopy(NodeId Id) {
  Node N = unmarked(Code[Id]);
  for (unsigned K = 0; K < N.arity(); ++K)
    N.Operands[K] = N.Code == Op::Observed ? storedValue(N.Operands[K])
                                           : Ideal[N.Operands[K]];
  return Out.copy(N);
}

NodeId Restater::valueOf(NodeId Id, Demand Wanted) {
  return Math.value(asOperand(Id), Wanted);
}

/// One evaluation for all the users that must agree: the steps of an exact
/// library function, or the test and the arm of a clamp.
NodeId Restater::commonValue(std::map<NodeId, NodeId> &Known, NodeId Id) {
  auto [Entry, IsNew] = Known.try_emplace(Id);
  return IsNew ? Entry->second = valueOf(Id) : Entry->second;
}

NodeId Restater::storedValue(NodeId Id) {
  const NodeId Value = commonValue(Stored, Id);
  return Forms[Id].Shape == Form::Leaf && Out[Value].Flags == 0
             ? Value
             : Out.converted(Value, Out.typeOf(Value), /*IsRounded=*/true);
}

/// The first lane of a vectorised induction adds zero to its start, and so
/// may flush a value that the source only moves.
NodeId Restater::result(NodeId Id) {
  const NodeId Value = Math.value(padded(Forms[Id]));
  const Type T = Out.typeOf(Value);
  if (!T.isFloat() || Forms[Id].Shape != Form::Leaf || Code.literal(Id) ||
      Parts.hasOneUse(Id) ||
      meet(Out.range(Value), flushable(T.format())).isEmpty())
    return Value;
  Node Flush = {Op::Flush, T};
  Flush.Operands[0] = Value;
  Flush.Where = Code[Id].Where;
  return Out.copy(Flush);
}

NodeId Restater::handOn(NodeId Id, Carries::Handed How) {
  Out.at(Code[Id].Where);
  if (How.IsEndless)
    return Out.refusal(Code[Id].ResultType,
                       "fast math may reorder this " + describe(Code[Id]) +
                           " across all the trips of its loop; give the loop "
                           "a constant number of trips");
  if (Forms[Id].Shape == Form::Leaf && Out[Forms[Id].Exact].Flags == 0)
    return Forms[Id].Exact;
  // Even with nothing added, a constant may be multiplied into its offset.
  const bool Joins =
      (How.Joins != 0 || Code.hasOffset(Id)) && Forms[Id].Sums != 0;
  const NodeId Value =
      valueOf(Id, {!Joins, Joins ? How.Joins + FrailSteps : 0});
  const NodeId Fault =
      How.IsRegrouped ? Math.beyondCarriedPeak(Forms[Id]) : NoNode;
  return Out.converted(Out.plus(Value, Fault), Out.typeOf(Value),
                       /*IsRounded=*/true);
}

/// To move a state rounds nothing, nor does it to leave one as it is, unless an
/// estimate may stand in for that. Its users allow for all that came before.
NodeId Restater::nextState(NodeId Id, NodeId State, Carries::Handed How) {
  const Node &N = Code[Id];
  if (N.Code == Op::Input && Trips.brings(State))
    return Ideal[Id];
  if (How.IsEndless || PaddingSteps != 0 || Forms[Id].Divisors != NoNode ||
      Forms[Id].Far || !mayRest(Code.program(), Id, State))
    return handOn(Id, How);
  const NodeId Then = nextState(N.Operands[1], State, How);
  const NodeId Else = nextState(N.Operands[2], State, How);
  Out.at(N.Where);
  return Out.select(Forms[N.Operands[0]].Exact, Then, Else);
}

void Restater::renumber(Loop &L) {
  for (NodeId *Test : {&L.Entered, &L.Continues})
    *Test = Forms[*Test].Exact;
  for (auto &[Current, Before, Next] : L.State)
    std::tie(Current, Before, Next) =
        std::tuple(Ideal[Current], Handed.at(Before), NextOf.at(Current));
  for (NodeId &Each : L.Fresh)
    Each = Ideal[Each];
  for (auto &[Copy, When, Value] : L.Samples)
    std::tie(Copy, When, Value) =
        std::tuple(Ideal[Copy], Forms[When].Exact, Handed.at(Value));
}

/// What another trip has computed may reach each user unrounded.
Form Restater::carried(NodeId Id, unsigned Sums) {
  Form F = Math.leaf(Ideal[Id], Parts.format(Id));
  F.Shape = Form::General;
  F.Steps = 1;
  F.Borrowed = Sums;
  if (Trips.bringsFactors(Id))
    F.Peak = Out.exact(Op::Max, Math.peak(F),
                       Out.atLeast(carriedPeak(F.In), Out.typeOf(F.Exact)));
  return F;
}

NodeId Restater::other(NodeId Id) {
  Node N = unmarked(Code[Id]);
  for (unsigned K = 0; K < N.arity(); ++K) {
    const NodeId Operand = Code[Id].Operands[K];
    const bool IsStep = !isComparison(N.Code) && N.Code != Op::Convert &&
                        kindOf(N) != OpKind::Extremum;
    N.Operands[K] = N.Code == Op::Bits      ? storedValue(Operand)
                    : Code.isClamped(Id, K) ? commonValue(Clamped, Operand)
                    : IsStep                ? commonValue(Stored, Operand)
                                            : valueOf(Operand);
  }
  for (unsigned K = 0; isComparison(N.Code) && K < 2; ++K)
    if (const NodeId Error = movedConstants(Id, K); Error != NoNode)
      N.Operands[1 - K] =
          Out.plus(N.Operands[1 - K],
                   Out.converted(Error, Out.typeOf(N.Operands[1 - K])));
  const NodeId Same = Ideal[Id];
  return Same != NoNode && Out[Same].Operands == N.Operands ? Same
                                                            : Out.copy(N);
}

} // namespace roundoff::rewriting

namespace roundoff {

Program withRewritings(Program Written, const Toolchain &Tools) {
  UpwardScope Upward;
  return rewriting::Restater(std::move(Written), Tools).run();
}

} // namespace roundoff
