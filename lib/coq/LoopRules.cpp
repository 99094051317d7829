#include "coq/LoopRules.h"

#include "certificate/Derivation.h"
#include "coq/Cells.h"
#include "coq/FollowBack.h"
#include "loop/Induction.h"

namespace roundoff::coq {

namespace {

using loop::Extent;

/// The most nodes that Coq is to visit as it follows back.
constexpr size_t MaxVisits = 20'000'000;
constexpr unsigned LeastDepth = 16, MaxRounds = 4;
/// Coq's figures may differ from ours by the first share. An extent gets the
/// second, so that it has room for that.
constexpr double Noise = 0x1p-36, Room = 0x1p-28;

/// It keeps its sign, on which the domain of a root may rest.
Interval widened(Interval X, double Share) {
  Interval Wide = X + Interval::symmetric(Share * X.mag());
  return {X.lo() >= 0 ? std::max(Wide.lo(), 0.0) : Wide.lo(),
          X.hi() <= 0 ? std::min(Wide.hi(), 0.0) : Wide.hi()};
}

Extent widened(const Extent &E, double Share) {
  return {widened(E.Ideal, Share), widened(E.Machine, Share),
          widened(E.Error, Share)};
}

/// Whether Coq will find the same. No computation meets the end of an extent
/// that \p HasRoom, so an end that does is a copy, and has no noise.
bool isWithin(const Extent &Reached, const Extent &Claim, bool HasRoom) {
  for (auto Part : {&Extent::Ideal, &Extent::Machine, &Extent::Error})
    for (double Sign : {-1, 1}) {
      Interval X = Interval(Sign) * Reached.*Part;
      double End = (Interval(Sign) * Claim.*Part).hi();
      if (!(widened(X, Noise).hi() <= End || (HasRoom && X.hi() == End)) ||
          End == Infinity)
        return false;
    }
  return true;
}

/// The function `all_trips` of coq/Loops/Invariant.v.
class AllTrips {
public:
  struct Outcome {
    /// Holds each state in the first trip and in the next.
    std::vector<Extent> Reached;
    Interval OutputError;
    loop::Extents Handed = {};
  };

  AllTrips(const OneTrip &Trip, const Hints &Given)
      : Tapes(Trip.Body, Given), T(Tapes.forNodes(rootsOf(Trip))), Model(T),
        Trip(Trip) {
    for (auto [Current, Before, Next] : Trip.Repeats.State) {
      State.push_back({T.find(Current), T.find(Before), T.find(Next)});
      Followed.push_back(State.back().Current);
    }
    for (NodeId Id = 0; Id < T.Nodes.size(); ++Id)
      if (T.Nodes[Id].Code == Op::Add || T.Nodes[Id].Code == Op::Sub)
        Followed.push_back(Id);
  }

  size_t visitsPerTrip() const {
    return (Followed.size() + State.size() + 1) * T.Nodes.size();
  }

  /// Whether a test is open in the last evaluation. The checker then narrows
  /// its arms, which Coq does not.
  bool mayBranch() const {
    for (NodeId Id = 0; Id < T.Nodes.size(); ++Id)
      if (Interval Outcomes = Model[Id].both();
          T.Nodes[Id].ResultType.isBoolean() && !Outcomes.isEmpty() &&
          !Outcomes.isPoint())
        return true;
    return false;
  }

  /// Nothing if there may be a fault or a branch.
  std::optional<Outcome> take(const Induction &Claimed) {
    Cell Runs = cellOf(Claimed.Extents);
    if (!Model.evaluate(Runs) || mayBranch())
      return std::nullopt;
    FollowBack Ideals(Model, State, /*OfErrors=*/false);
    for (NodeId Id : Followed)
      if (!Model[Id].Ideal.isEmpty())
        Runs.Facts.push_back({Id, Ideals.reach(Id, Claimed.Depth)});
    if (!Model.evaluate(Runs) ||
        std::any_of(T.Outputs.begin(), T.Outputs.end(),
                    [&](NodeId Id) { return Model[Id].isFaulty(); }))
      return std::nullopt;
    FollowBack Errors(Model, State, /*OfErrors=*/true);
    auto ErrorOf = [&](NodeId Id) {
      return tighten(Model[Id].Error, Errors.reach(Id, Claimed.Depth));
    };
    Outcome Found = {{}, ErrorOf(T.find(Trip.Output))};
    for (auto [Copy, Id] : Trip.Handed)
      Found.Handed[Id] = extentOf(T.find(Id), ErrorOf(T.find(Id)));
    for (auto [Current, Before, Next] : State) {
      Format Stored = T.Nodes[Current].ResultType.format();
      if (!Model[Before].MachineGrid.fits(Stored) ||
          !Model[Next].MachineGrid.fits(Stored))
        return std::nullopt;
      Found.Reached.push_back(hull(extentOf(Before, Model[Before].Error),
                                   extentOf(Next, ErrorOf(Next))));
    }
    return Found;
  }

private:
  static std::vector<NodeId> rootsOf(const OneTrip &Trip) {
    std::vector<NodeId> Roots = {Trip.Output};
    for (auto [Copy, Source] : Trip.Handed)
      Roots.push_back(Source);
    for (auto [Current, Before, Next] : Trip.Repeats.State)
      Roots.insert(Roots.end(), {Current, Before, Next});
    return Roots;
  }

  Cell cellOf(const std::vector<Extent> &Claimed) {
    Cell Runs = {T.box()};
    for (size_t I = 0; I < State.size(); ++I) {
      uint32_t Slot = T.Nodes[State[I].Current].Payload;
      TapeInput &In = T.Inputs[Slot];
      In.IsReal = true;
      In.Proved = {Claimed[I].Machine, Claimed[I].Error};
      In.AbsUncertainty = Claimed[I].Error.mag();
      Runs.Ranges[Slot] = Claimed[I].Ideal;
    }
    return Runs;
  }

  Extent extentOf(NodeId Id, Interval Error) const {
    const Enclosure &E = Model[Id];
    return {E.Ideal, tighten(E.Machine, E.Ideal + Error), Error};
  }

  TapeMaker Tapes;
  Tape T;
  CellModel Model;
  const OneTrip &Trip;
  std::vector<Loop::Carried> State;
  std::vector<NodeId> Followed;
};

/// What holds of all trips, if the extents of \p Claimed are an invariant or
/// soon move to one.
std::optional<AllTrips::Outcome> settle(AllTrips &Trips, Induction &Claimed) {
  for (unsigned Round = 0; Round < MaxRounds; ++Round) {
    std::optional<AllTrips::Outcome> Found = Trips.take(Claimed);
    if (!Found)
      break;
    bool Holds = true;
    for (size_t I = 0; I < Claimed.Extents.size(); ++I)
      Holds &= isWithin(Found->Reached[I], Claimed.Extents[I], Round > 0);
    if (Holds)
      return Found;
    for (size_t I = 0; I < Claimed.Extents.size(); ++I)
      Claimed.Extents[I] = widened(Found->Reached[I], Room);
  }
  return std::nullopt;
}

/// A proof for `ends_within` of coq/Loops/Afterwards.v, or no steps.
std::vector<Step> bisect(const OneTrip &Trip, const loop::Extents &Handed,
                         const Hints &Given, double Bound,
                         std::vector<Step> Start) {
  Program After = Trip.Body;
  for (const auto &[Id, Own] : Handed) {
    auto [Ideal, Machine, Error] = Own;
    if (Ideal.isEmpty() || Machine.isEmpty())
      return {};
    Node &N = After.Nodes[Id] = {Op::Input, After.Nodes[Id].ResultType};
    N.Payload = After.Inputs.size();
    Input &In = After.Inputs.emplace_back(
        Input{"", N.ResultType, Rational(Ideal.lo()), Rational(Ideal.hi())});
    In.AbsUncertainty = Error.mag();
    In.Proved = {Machine, Error};
  }
  TapeMaker Tapes(After, Given);
  Tape T = Tapes.forNodes({Trip.Output});
  bool OnlyCutsBox = !Start.empty();
  for (Step &S : Start) {
    if (auto Own = Trip.Handed.find(S.Index); Own != Trip.Handed.end())
      S.Index = Own->second;
    OnlyCutsBox &=
        S.Kind == Step::IntervalLeaf ||
        (S.Kind == Step::Split && !S.OnOutcomes && T.find(S.Index) != NoNode &&
         After.Nodes[S.Index].Code == Op::Input);
  }
  if (!OnlyCutsBox)
    Start = {Step()};
  Proof Finer = refined(T, {std::move(Start)}, Measure::Absolute, Bound);
  WorkLimit Work(MaxCheckWork);
  Derivation Result = derive(T, {T.box()}, Finer, Work);
  if (Result.Defect || Result.Bound.Errors[Measure::Absolute] > Bound ||
      std::any_of(Finer.Steps.begin(), Finer.Steps.end(),
                  [](const Step &S) { return S.OnOutcomes; }))
    return {};
  return std::move(Finer.Steps);
}

struct LoopRule {
  std::string_view Name;
  void (*Remove)(Program &P, loop::Tactics &Hint);
};

constexpr LoopRule UnprovedLoopRules[] = {
    {"bounds that rest on a count of the trips",
     [](Program &P, loop::Tactics &) {
       for (Loop::Carried &Each : P.Loops[0].State)
         if (!P.Nodes[Each.Current].ResultType.isFloat())
           Each.Next = Each.Current;
     }},
    {"invariants with faces",
     [](Program &, loop::Tactics &Hint) {
       for (loop::Quadratic &Each : Hint.Quadratics)
         Each.Faces.clear();
     }},
    {"invariants with ellipsoids or cases",
     [](Program &, loop::Tactics &Hint) { Hint.Quadratics.clear(); }},
    {"invariants that split a trip",
     [](Program &, loop::Tactics &Hint) { Hint.Cuts.clear(); }}};

} // namespace

LoopAttempt findInduction(const OneTrip &Trip, const loop::Proof &Evidence,
                          const Hints &Given, double Bound,
                          const std::vector<Step> &Afterwards) {
  std::vector<Extent> Extents(Trip.Repeats.State.size());
  uint64_t Deepest = LeastDepth;
  for (const loop::Region &Each : Evidence.Regions) {
    Deepest = std::max<uint64_t>(Deepest, Each.Hints[0].Depth);
    for (size_t I = 0; I < Extents.size(); ++I)
      Extents[I] =
          hull(Extents[I], Each.Claimed.at(Trip.Repeats.State[I].Current));
  }
  AllTrips Trips(Trip, Given);
  const double Aim = mulDown(Bound, 1 - Noise);
  for (unsigned Depth = LeastDepth; Depth <= 4 * Deepest; Depth += Depth / 2) {
    if (Depth * Trips.visitsPerTrip() > MaxVisits)
      return {std::nullopt,
              "following so large a loop back through so many trips"};
    Induction Trial = {Extents, Depth};
    std::optional<AllTrips::Outcome> Found = settle(Trips, Trial);
    if (!Found)
      continue;
    if (Found->OutputError.mag() > Aim)
      Trial.Afterwards = bisect(Trip, Found->Handed, Given, Aim, Afterwards);
    for (auto [Copy, Source] : Trip.Handed)
      Trial.Handed.insert(Source);
    if (!Trial.Afterwards.empty())
      return {std::move(Trial)};
    // The next depth starts from these narrower extents.
    for (size_t I = 0; I < Extents.size(); ++I)
      Extents[I] = widened(Found->Reached[I], Room);
  }
  return {std::nullopt,
          Trips.mayBranch()
              ? "branches that go either way in a function with a loop"
              : nullptr};
}

std::optional<std::string> unprovedLoopRule(Program P, loop::Proof Evidence,
                                            const Hints &Given) {
  if (!Evidence.Cuts.empty())
    return "invariants by regions";
  for (const LoopRule &R : UnprovedLoopRules) {
    R.Remove(P, Evidence.Regions[0].Hints[0]);
    if (loop::summarize(P, Evidence, Given).Defect)
      return std::string(R.Name);
  }
  return std::nullopt;
}

} // namespace roundoff::coq
