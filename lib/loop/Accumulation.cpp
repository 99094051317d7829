// The part of Step that bounds the relative error of a sum (Higham, Accuracy
// and Stability of Numerical Algorithms, 4.2).

#include "loop/Step.h"

namespace roundoff::loop {

namespace {

/// Of each node, whether it depends on one state x, which has one sign. Its
/// Sign is 1 or -1 if its ideal value is Sign (|x| + t), for a t >= 0 that does
/// not depend on x; and otherwise 0.
struct Dependence {
  std::vector<bool> Reads;
  std::vector<int> Sign;

  Dependence(const CellModel &Model, NodeId State, int SignOfState)
      : Reads(Model.tape().Nodes.size()), Sign(Reads.size()) {
    Reads[State] = true;
    Sign[State] = SignOfState;
    // The Sign of the sum of Own (|x| + t) and Times the node Term.
    auto Plus = [&](int Own, int Times, NodeId Term) {
      Interval Range = Model[Term].Ideal;
      bool Agrees = Own == Times ? Range.lo() >= 0 : Range.hi() <= 0;
      return !Reads[Term] && !Model[Term].isFaulty() && Agrees ? Own : 0;
    };
    for (NodeId Id = State + 1; Id < Reads.size(); ++Id) {
      const Node &N = Model.tape().Nodes[Id];
      auto [A, B, C] = N.Operands;
      for (unsigned K = 0; K < N.arity(); ++K)
        Reads[Id] = Reads[Id] || Reads[N.Operands[K]];
      if (!N.ResultType.isFloat())
        continue;
      if (N.Code == Op::Add || N.Code == Op::Sub) {
        int OfB = N.Code == Op::Add ? 1 : -1;
        Sign[Id] = Reads[A] ? Plus(Sign[A], OfB, B) : Plus(OfB * Sign[B], 1, A);
      } else if (N.Code == Op::Neg) {
        Sign[Id] = -Sign[A];
      } else if (N.Code == Op::Select) {
        Sign[Id] = !Reads[A] && Sign[B] == Sign[C] ? Sign[B] : 0;
      } else if (N.Code == Op::Convert || N.Code == Op::Flush ||
                 (N.Code == Op::Max && A == B)) {
        Sign[Id] = Sign[A];
      }
    }
  }
};

/// The last floating state that the node depends on. Any would be sound.
NodeId stateBehind(const Tape &T, const std::vector<bool> &IsState, NodeId Id) {
  for (NodeId Each : ConeFinder(T.Nodes).cone({Id}))
    if (IsState[Each] && T.Nodes[Each].ResultType.isFloat())
      Id = Each;
  return IsState[Id] ? Id : NoNode;
}

} // namespace

/// Let a trip take the ideal x to an x' with |x'| = |x| + t. From the machine's
/// m = x + e, which has the same sign, the machine errs by at most
/// r (|m| + t) + h. So if |e| <= R |x| + H, then
/// |e'| <= ((1 + r) (1 + R) - 1) |x'| + (1 + r) H + h.
RelativeForm Step::accumulate(size_t Sample, const Consequence &Found,
                              Extents Claimed, const Piece &Within,
                              WorkLimit &Work) {
  const Tape &T = Body.tape();
  NodeId Result = placeOfSample(Sample);
  if (!Found.IsPaired[Sample] || Found.Trips == Infinity || T.IsStable ||
      !Work.spend(T.Nodes.size()))
    return {};
  NodeId State = stateBehind(T, IsState, Result);
  if (State == NoNode)
    return {};
  size_t Index = std::find(Currents.begin(), Currents.end(), T.Origin[State]) -
                 Currents.begin();
  Extent &Own = Claimed.at(Currents[Index]);
  Interval FirstError = Found.First[Index].Error;
  Interval Values = hull(Own.Ideal, Own.Machine);
  if (FirstError.isEmpty() || (Values.lo() < 0 && Values.hi() > 0))
    return {};
  Own = {Values, Own.Machine, Interval()};
  if (!Body.evaluate(Claimed, Within, Work))
    return {};
  Dependence On(Body.model(), State, Values.lo() < 0 ? -1 : 1);
  NodeId Next = Body.place(Advance, Index);
  for (size_t Group : {size_t(Advance), SampleAt[Sample].first})
    for (Test Each : Groups[Group].Tests)
      if (On.Reads[T.find(Each.Node)])
        return {};
  if (On.Sign[Next] == 0 || On.Sign[Result] == 0)
    return {};
  auto [Rho, Eta] = Body.relativeError({Next, Result}, Claimed, Within, Work);
  if (!(Rho < 1 && Eta < Infinity))
    return {};
  Interval Count(0, addUp(Found.Trips, 1));
  double Factor = growth(Interval(1) + Interval(Rho), Count);
  return {subUp(Factor, 1),
          mulUp(Factor, addUp(FirstError.mag(), mulUp(Count.hi(), Eta)))};
}

} // namespace roundoff::loop
