#include "loop/Step.h"

#include "loop/Polytope.h"

#include <cmath>

namespace roundoff::loop {

namespace {

Interval &quantity(Extent &E, bool OfErrors) {
  return OfErrors ? E.Error : E.Ideal;
}

void narrow(Interval &Range, Interval By) {
  if (!Range.isEmpty())
    Range = tighten(Range, By);
}

Reading withWholeSlopes(bool OfErrors, const Proof &Whole) {
  Reading How = {OfErrors, /*KeepsSlopes=*/true};
  How.Constancy = Whole.Constancy;
  return How;
}

/// For the values of two trips that need not be the same one. A value that only
/// one semantics has still needs a partner, which it takes from its own range.
void unpair(Extent &E) {
  if (E.Ideal.isEmpty() || E.Machine.isEmpty())
    E.Ideal = E.Machine = hull(E.Ideal, E.Machine);
  E.Error = E.Ideal.isEmpty() ? Interval::empty() : E.Machine - E.Ideal;
}

/// A fact binds all nodes with the same ideal value, under whatever guards. So
/// it may rest on the guards of \p Id only if each of those has them too.
bool speaksForItsClass(const Tape &T, NodeId Id) {
  for (NodeId Copy = T.Leader[Id]; Copy != NoNode; Copy = T.NextInClass[Copy])
    if (T.Guards.of(Id) != Contexts::Unguarded &&
        (!T.isUsed(Copy) ||
         !T.Guards.implies(T.Guards.of(Copy), T.Guards.of(Id)) ||
         std::binary_search(T.Assumed.begin(), T.Assumed.end(), Copy)))
      return false;
  return true;
}

/// For the values of one trip, which both semantics run or neither.
void pair(Extent &E) {
  if (E.Error.isEmpty())
    return;
  narrow(E.Machine, E.Ideal + E.Error);
  narrow(E.Error, E.Machine - E.Ideal);
}

/// For each axis of \p Claim, holds the state after any of the trips.
std::vector<Interval> nextState(const Quadratic &Claim,
                                const std::optional<Ellipsoid> &Around,
                                const Trips &Past, WorkLimit &Work) {
  std::vector<Interval> Ranges(Claim.Axes.size(), Interval::empty());
  for (unsigned Case = 0; Case >> Claim.Switches.size() == 0; ++Case) {
    if (Work.exceeded())
      return {};
    LinearTrip Forms = Past.inCase(Claim, Case, Work);
    for (size_t I = 0; I < Ranges.size(); ++I)
      Ranges[I] =
          hull(Ranges[I], Forms.enclose(Forms[Past.State[Claim.Axes[I]].Next]));
  }
  if (!Around)
    return Ranges;
  std::vector<Interval> Faces = checkFaces(Claim, *Around, Past, Work);
  for (size_t I = 0; I < Ranges.size(); ++I)
    Ranges[I] = tighten(tighten(Ranges[I], Faces[I]), Around->alongAxis(I));
  return Ranges;
}

} // namespace

/// An exit's group ends with the residual and the state, if there is a
/// residual.
std::vector<Guarded> Step::makeGroups(const Program &P) {
  auto With = [&](std::vector<Test> Tests, const std::vector<Test> &More) {
    for (Test Each : More)
      if (!std::count(Own.Ignored.begin(), Own.Ignored.end(), Each.Node))
        Tests.push_back(Each);
    return Tests;
  };
  std::vector<Test> Entering = With({}, testsOf(P, L.Entered));
  std::vector<Guarded> All = {{Entering, {}},
                              {Entering, {L.Continues}},
                              {With(Entering, Continuing), {}}};
  for (auto [Current, Before, Next] : L.State) {
    Currents.push_back(Current);
    All[Entry].Values.push_back(Before);
    All[Advance].Values.push_back(Next);
  }
  std::map<NodeId, size_t> GroupOf;
  for (auto [Copy, When, Source] : L.Samples) {
    auto [Found, IsNew] = GroupOf.try_emplace(When, All.size());
    if (IsNew) {
      All.push_back({Entering, {}});
      for (Test Each : testsOf(P, When))
        All.back().Tests.push_back(Each);
    }
    SampleAt.emplace_back(Found->second, All[Found->second].Values.size());
    All[Found->second].Values.push_back(Source);
  }
  for (size_t G = FirstExit; G < All.size() && Own.Residual != NoNode; ++G) {
    All[G].Values.insert(All[G].Values.end(), Currents.begin(), Currents.end());
    All[G].Values.push_back(Own.Residual);
  }
  All.push_back({{}, {L.Entered}});
  // This keeps each state on the tape.
  All.back().Values.insert(All.back().Values.end(), Currents.begin(),
                           Currents.end());
  return All;
}

Step::Step(const Program &P, LoopId Id, const Plan &Own, const Hints &Given,
           bool IsStable)
    : L(P.Loops[Id]), Own(Own), Continuing(testsOf(P, L.Continues)),
      Groups(makeGroups(P)), Body(P, Groups, Given, IsStable),
      IsState(Body.tape().Nodes.size()) {
  for (NodeId Each : Currents)
    IsState[Body.tape().find(Each)] = true;
}

std::vector<Variable> Step::variables(const Consequence &Found,
                                      bool OfErrors) const {
  std::vector<Variable> State;
  for (size_t I = 0; I < Currents.size(); ++I) {
    Extent First = Found.First[I];
    State.push_back({Body.tape().find(Currents[I]), Body.place(Advance, I),
                     quantity(First, OfErrors)});
  }
  return State;
}

/// Each trip moves an integer by a stride, to a value within its range.
double Step::countTrips(const LinearTrip &Forms,
                        const std::vector<Variable> &State) const {
  double Most = Infinity;
  for (auto [Current, Next, First] : State) {
    if (Body.tape().Nodes[Current].ResultType.isFloat() ||
        Forms[Next].coefficient(Current) != Interval(1))
      continue;
    Interval Stride = Forms.enclose(Forms[Next], Current);
    Most = std::min(Most, ((Body.model()[Next].Ideal - First) / Stride).hi());
  }
  return std::max(std::floor(Most), 0.0);
}

/// Adds what the forward pass has found on one piece.
void Step::gather(Consequence &Found, std::vector<std::vector<Extent>> &ByGroup,
                  std::vector<bool> &Together) const {
  Found.Fault = std::min(Found.Fault, Body.fault());
  for (Test Each : Groups[Advance].Tests)
    if (!Own.Apart && !Body.areStable({Each}))
      Found.Unstable = std::min(Found.Unstable, Each.Node);
  bool EndAlike = !Own.Apart && Body.areStable(Continuing);
  for (size_t G = 0; G < Groups.size(); ++G) {
    Together[G] = Together[G] && EndAlike && Body.areStable(Groups[G].Tests);
    for (size_t I = 0; I < ByGroup[G].size(); ++I)
      ByGroup[G][I] = hull(ByGroup[G][I], Body.extent(G, I));
  }
}

/// Narrows the state and the samples by the model of the whole cell. If it
/// \p Refines, it instead gives ranges for the nodes that mix several states.
std::vector<Fact> Step::followBack(Consequence &Found, bool OfErrors,
                                   bool Refines, const Tactics &Hint,
                                   const Proof &Whole, WorkLimit &Work) const {
  std::vector<Variable> State = variables(Found, OfErrors);
  if (std::any_of(State.begin(), State.end(),
                  [](const Variable &V) { return V.First.isEmpty(); }))
    return {};
  const CellModel &Model = Body.model();
  LinearTrip Forms(Model, IsState,
                   {OfErrors, false, Refines, Whole.Flatness, Whole.Constancy},
                   Work);
  if (!OfErrors)
    Found.Trips = countTrips(Forms, State);
  const Trips Before = {Model,       IsState,        State,
                        Found.Trips, Whole.Flatness, Whole.Constancy};
  std::vector<Ellipsoid> Around;
  for (const Quadratic &Claim : Hint.Quadratics) {
    if (Claim.OfErrors != OfErrors || !isWellFormed(Claim, State.size()))
      continue;
    std::optional<Ellipsoid> Holds = checkQuadratic(Claim, Before, Work);
    if (!Refines) {
      std::vector<Interval> Ranges = nextState(Claim, Holds, Before, Work);
      for (size_t I = 0; I < Ranges.size(); ++I)
        narrow(quantity(Found.Later[Claim.Axes[I]], OfErrors), Ranges[I]);
    }
    if (Holds)
      Around.push_back(std::move(*Holds));
  }
  Recurrence Past(Forms, State, Found.Trips, std::move(Around));
  auto Reach = [&](NodeId Id) {
    return Past.reach(Forms[Id], Hint.Depth, Whole.Gap, Work);
  };
  std::vector<Fact> Facts;
  if (Refines) {
    auto Carries = [&](Term Each) { return IsState[Each.Symbol]; };
    for (NodeId Id = 0; Id < Forms.size(); ++Id)
      if (const std::vector<Term> &Terms = Forms[Id].Terms;
          std::count_if(Terms.begin(), Terms.end(), Carries) > 1 &&
          speaksForItsClass(Body.tape(), Id))
        Facts.push_back({Id, Reach(Id)});
    return Facts;
  }
  for (size_t I = 0; I < State.size(); ++I)
    narrow(quantity(Found.Later[I], OfErrors), Reach(State[I].Next));
  for (size_t I = 0; I < L.Samples.size(); ++I)
    narrow(quantity(Found.Samples[I], OfErrors), Reach(placeOfSample(I)));
  if (Found.Trips < Infinity) {
    LinearTrip Wide(Model, IsState, withWholeSlopes(OfErrors, Whole), Work);
    Recurrence Sums(Wide, State, Found.Trips);
    for (size_t I = 0; I < State.size(); ++I)
      narrow(quantity(Found.Later[I], OfErrors), Sums.compound(State[I]));
  }
  return Facts;
}

/// Each semantics leaves with its residual in a known range, which bounds the
/// difference of the two residuals. Where that is c e + rest, for the error e
/// of a state and with c away from zero, it bounds e as well. The two last
/// trips must read the same inputs but for the state.
void Step::confine(Consequence &Found, size_t Group,
                   const std::vector<Extent> &AtExit, Extents Known,
                   const Piece &Within, const Proof &Whole, WorkLimit &Work) {
  size_t Last = AtExit.size() - 1, Begin = Last - Currents.size();
  Extent Residual = AtExit[Last];
  if (Residual.Ideal.isEmpty() || Residual.Machine.isEmpty())
    return;
  unpair(Residual);
  for (size_t I = 0; I < Currents.size(); ++I)
    unpair(Known[Currents[I]] = AtExit[Begin + I]);
  if (!Body.evaluate(Known, Within, Work))
    return;
  LinearTrip Forms(Body.model(), IsState, withWholeSlopes(true, Whole), Work);
  const LinearForm &F = Forms[Body.place(Group, Last)];
  for (NodeId Current : Currents) {
    NodeId Symbol = Body.tape().find(Current);
    narrow(Known[Current].Error,
           (Residual.Error - Forms.enclose(F, Symbol)) / F.coefficient(Symbol));
  }
  if (!Body.evaluate(Known, Within, Work))
    return;
  for (size_t I = 0; I < L.Samples.size(); ++I)
    if (SampleAt[I].first == Group)
      narrow(Found.Samples[I].Error,
             Body.extent(Group, SampleAt[I].second).Error);
}

Consequence Step::forward(const Extents &Claimed, const Piece &Within,
                          WorkLimit &Work, bool FromOneValue) {
  Consequence Found;
  bool HasRuns =
      Body.evaluate(Claimed, Within, Work, FromOneValue ? Currents : alike());
  for (size_t I = 0; I < Currents.size(); ++I) {
    Found.First.push_back(HasRuns ? Body.extent(Entry, I) : Extent());
    Found.Later.push_back(HasRuns ? Body.extent(Advance, I) : Extent());
  }
  Found.Fault = HasRuns ? Body.fault() : NoNode;
  return Found;
}

std::optional<Consequence> Step::take(const Extents &Claimed,
                                      const Piece &Within, const Tactics &Hint,
                                      const Proof &Whole, WorkLimit &Work) {
  Consequence Found;
  std::vector<std::vector<Extent>> ByGroup;
  for (const Guarded &Each : Groups)
    ByGroup.emplace_back(Each.Values.size());
  std::vector<bool> Together(Groups.size(), true);
  auto Forward = [&](const Piece &Part, std::vector<Fact> Facts = {}) {
    return Body.evaluate(Claimed, Part, Work, alike(), std::move(Facts));
  };

  std::vector<Fact> Facts;
  bool HasRuns = Forward(Within), IsLinear = HasRuns && !Own.Apart;
  for (size_t I = 0; HasRuns && I < Currents.size(); ++I)
    Found.First.push_back(Body.extent(Entry, I));
  if (IsLinear && Hint.Refines) {
    Facts = followBack(Found, false, true, Hint, Whole, Work);
    IsLinear = Facts.empty() || Forward(Within, Facts);
  }
  std::vector<Piece> Pieces = piecesOf(Within, Hint.Cuts);
  for (const Piece &Part : Pieces)
    if (Pieces.size() == 1 && Facts.empty() ? HasRuns : Forward(Part, Facts))
      gather(Found, ByGroup, Together);
  // Cuts are on ideal values. From one value, they part the machine's as well.
  std::vector<Extent> Alone(Currents.size());
  bool SeesAlone = Pieces.size() > 1 && !Own.Apart && !Body.tape().IsStable;
  for (const Piece &Part : Pieces)
    if (SeesAlone && Body.evaluate(Claimed, Part, Work, Currents))
      for (size_t I = 0; I < Currents.size(); ++I)
        Alone[I] = hull(Alone[I], Body.extent(Advance, I));
  for (size_t I = 0; SeesAlone && I < Currents.size(); ++I)
    narrow(ByGroup[Advance][I].Machine, Alone[I].Machine);
  Found.First = ByGroup[Entry];
  Found.Later = ByGroup[Advance];
  for (auto [Group, Index] : SampleAt)
    Found.Samples.push_back(ByGroup[Group][Index]);

  if (IsLinear && (Pieces.size() == 1 || Forward(Within, Facts)))
    for (bool OfErrors : {false, true})
      followBack(Found, OfErrors, false, Hint, Whole, Work);
  for (Extent &Each : Found.Later)
    Own.Apart ? unpair(Each) : pair(Each);
  for (size_t I = 0; I < L.Samples.size(); ++I) {
    Found.IsPaired.push_back(Together[SampleAt[I].first]);
    Found.IsPaired[I] ? pair(Found.Samples[I]) : unpair(Found.Samples[I]);
  }
  for (size_t G = FirstExit; G + 1 < Groups.size(); ++G)
    if (Own.Residual != NoNode && Found.Fault == NoNode)
      confine(Found, G, ByGroup[G], Claimed, Within, Whole, Work);
  if (Pieces.empty() || Work.exceeded())
    return std::nullopt;
  return Found;
}

} // namespace roundoff::loop
