#include "search/loop/Fixpoint.h"

#include "search/loop/Delays.h"
#include "search/loop/Dynamics.h"
#include "search/loop/Pieces.h"

#include <cmath>

namespace roundoff::loop {

namespace {

/// A bound comes within a thousandth of the peak gain. An extent that has to
/// grow gets twice that to spare, so that the next round ends the growth.
constexpr double Gap = 0x1p-10, Spare = 2 * Gap;
/// An assertion may leave far less room than a budget does.
constexpr double GapForAssertions = 0x1p-18;
/// A product with a coefficient that is known to within its rounding is linear.
constexpr double Flatness = 0x1p-4;
/// A symbol for a constant would cancel nothing, and an ellipsoid would have to
/// take it for noise. Some thousand roundings of an interval stay below this.
constexpr double Constancy = 0x1p-40;
/// So many rounds are plain, since a leap may overshoot all invariants of a
/// step that is not linear. Later ones square the leap of an end that does not
/// settle, which reaches the end of double before the last.
constexpr unsigned PlainRounds = 4, PatientRounds = 12, MostRounds = 48;
/// A secant that is steeper may be that of a drift.
constexpr double SlowestSlope = 1 - 0x1p-18;
/// Narrowing goes on while it takes this share off some extent.
constexpr double WorthwhileGain = 0.01;
constexpr unsigned MostNarrowings = 12, MostRecuts = 1;
/// A counter is tried at the ends of its type, where only its test holds it.
constexpr unsigned CounterRounds = 3;

constexpr std::array<Interval Extent::*, 3> Quantities = {
    &Extent::Ideal, &Extent::Machine, &Extent::Error};

/// The least extent around \p E that the checker takes for a claim.
Extent claimable(Extent E, Type T, bool Apart) {
  if (E.Ideal.isEmpty() && E.Machine.isEmpty())
    E.Ideal = Interval();
  E.Ideal = E.Ideal.isEmpty() ? E.Machine : E.Ideal;
  E.Machine = E.Machine.isEmpty() ? E.Ideal : E.Machine;
  E.Error = hull(E.Error, Interval());
  if (!T.isFloat() && !E.Error.isZero())
    E.Error = {std::floor(E.Error.lo()), std::ceil(E.Error.hi())};
  if (!isInhabited(E, T)) {
    double Near = std::clamp(E.Ideal.lo(), E.Machine.lo(), E.Machine.hi());
    Interval Value(T.isFloat() ? round(Near, T.format(), Direction::Nearest)
                               : std::round(Near));
    E = {hull(E.Ideal, Value), hull(E.Machine, Value), E.Error};
  }
  if (Apart)
    E.Error = hull(E.Error, E.Machine - E.Ideal);
  return E;
}

bool isFinite(const Extent &E) {
  return hull(hull(E.Ideal, E.Machine), E.Error).isFinite();
}

/// How the upper end of one interval has been moving.
class Trend {
public:
  /// The end to try, now that a step from \p End has reached \p Reached. With
  /// \p Caution, it keeps away from zero for a while.
  double next(double End, double Reached, double Width, unsigned Round,
              bool Caution) {
    if (Reached <= End)
      return End;
    double Excess = Reached - End, Leap = 0;
    double Slope =
        End > LastEnd ? (Reached - LastReached) / (End - LastEnd) : 0;
    // The secant's fixed point is exact for a step that is linear, but the
    // slope of a mere drift is 1 only to within its rounding.
    bool Settles =
        0 <= Slope && Slope < SlowestSlope && Round < 2 * PatientRounds &&
        (Slope < 0.9 || std::abs(Slope - LastSlope) < (1 - Slope) / 2);
    LastEnd = End;
    LastReached = Reached;
    LastSlope = Slope;
    if (Round >= PlainRounds) {
      bool IsPatient = Round < (Caution ? 2 : 1) * PatientRounds;
      Leap = Excess * (Settles ? Slope / (1 - Slope) : 0);
      if (!Settles || !IsPatient) {
        Boost *= IsPatient ? 2 : std::max(Boost, 2.0);
        Leap =
            std::max(Leap, Excess * (Settles ? std::min(Boost, 4.0) : Boost));
      }
    }
    double Wanted = Reached + Leap + Spare * (Width + Leap);
    // A sign is worth keeping for one more round.
    double Nearest = Caution && Round < PatientRounds ? Reached / 3 : 0;
    return Reached <= 0 ? std::min(Wanted, Nearest) : Wanted;
  }

private:
  double LastEnd = Infinity, LastReached = 0, LastSlope = 0, Boost = 1;
};

class Iteration {
public:
  Iteration(Setting &S, const Piece &Within, Extents Claimed, Approach How)
      : S(S), Within(Within), R{std::move(Claimed), std::move(How.Hints)},
        Subdivides(How.Subdivides), Start(std::move(How.Start)),
        Patience(How.Rounds.value_or(MostRounds)) {}

  /// Each nest of loops in turn, since it needs only those before it.
  Solution run(bool FromStart) {
    for (LoopId Begin = 0, End = 0; Begin < S.P.Loops.size(); Begin = End) {
      for (End = Begin + 1;
           End < S.P.Loops.size() && S.P.Loops[End].Outer != NoLoop;)
        ++End;
      Nest = {Begin, End};
      Delays.clear();
      for (LoopId Id = Begin; Id < End; ++Id)
        for (Delay Stage : longDelays(S.P, S.P.Loops[Id]))
          Delays.push_back(Stage);
      std::optional<Failure> Failed = FromStart ? ascend() : std::nullopt;
      if (!Failed)
        Failed = descend();
      if (Failed) {
        Failed->Early = Early.empty() ? R.Claimed : Early;
        return {std::move(R), std::move(Failed)};
      }
    }
    return {std::move(R), std::nullopt, Taken};
  }

private:
  /// What one step from the claimed extents reaches.
  struct Image {
    Extents States, Samples;
    std::optional<Failure> Failed;
  };

  LoopId loopOf(NodeId Current) const {
    for (LoopId Id = Nest.first; Id < Nest.second; ++Id)
      for (const Loop::Carried &Each : S.P.Loops[Id].State)
        if (Each.Current == Current)
          return Id;
    return Nest.first;
  }

  Extent claim(const Extent &E, NodeId Id, LoopId In) const {
    return claimable(E, S.typeOf(Id), S.Whole.Plans[In].Apart);
  }

  /// Inner loops come first, and their samples are claimed at once.
  Image step() {
    Image Result;
    for (LoopId Id = Nest.second; Id-- > Nest.first;) {
      const Loop &L = S.P.Loops[Id];
      std::optional<Consequence> Found = S.take(Id, R, Within);
      if (!Found)
        return {{}, {}, Failure{Failure::OutOfWork, Id}};
      if (Found->Unstable != NoNode)
        return {{}, {}, Failure{Failure::UnstableTest, Id, Found->Unstable}};
      if (Found->Fault != NoNode)
        Result.Failed = {Failure::Fault, Id, Found->Fault};
      for (size_t I = 0; I < L.State.size(); ++I)
        Result.States[L.State[I].Current] =
            hull(Found->First[I], Found->Later[I]);
      for (size_t I = 0; I < L.Samples.size(); ++I) {
        NodeId Copy = L.Samples[I].Copy;
        Extent Claim = claimable(Found->Samples[I], S.typeOf(Copy), false);
        if (isFinite(Claim))
          R.Claimed[Copy] = Claim;
        else if (!Result.Failed)
          Result.Failed = {Failure::Growth, Id, Copy};
      }
    }
    return Result;
  }

  static bool isFatal(const Image &Next) {
    return Next.Failed && (Next.Failed->Kind == Failure::OutOfWork ||
                           Next.Failed->Kind == Failure::UnstableTest);
  }

  bool isKept(const Image &Next) const {
    return std::all_of(Next.States.begin(), Next.States.end(),
                       [&](const auto &Each) {
                         return R.Claimed.at(Each.first).contains(Each.second);
                       });
  }

  std::optional<Failure> seed() {
    Early.clear();
    for (LoopId Id = Nest.first; Id < Nest.second; ++Id) {
      const Loop &L = S.P.Loops[Id];
      std::optional<Consequence> Found =
          S.Steps[Id].take(R.Claimed, Within, {}, S.Whole, S.Work);
      if (!Found)
        return Failure{Failure::OutOfWork, Id};
      for (size_t I = 0; I < L.State.size(); ++I) {
        Extent First = claim(Found->First[I], L.State[I].Current, Id);
        if (!isFinite(First))
          return Failure{Failure::Fault, Id, Found->Fault, /*IsEarly=*/true};
        auto Given = Start.find(L.State[I].Current);
        R.Claimed[L.State[I].Current] =
            Given == Start.end() ? First : hull(First, Given->second);
      }
    }
    return std::nullopt;
  }

  /// Gives each integer that still moves the end that a test holds it to. In
  /// the \p Last round, that may be the end of its type.
  void boundCounters(LoopId In, Image &Next, bool Last) {
    const Loop &L = S.P.Loops[In];
    Extents Open = R.Claimed;
    std::vector<size_t> Counters;
    for (size_t I = 0; I < L.State.size(); ++I) {
      NodeId Id = L.State[I].Current;
      Extent &Claim = Open[Id], Reached = Next.States[Id];
      if (S.typeOf(Id).isFloat() || Claim.Ideal.contains(Reached.Ideal) ||
          !Reached.Error.isZero())
        continue;
      Interval All = rangeOf(S.typeOf(Id)), Own = Claim.Ideal;
      Claim.Ideal = {Reached.Ideal.lo() < Own.lo() ? All.lo() : Own.lo(),
                     Reached.Ideal.hi() > Own.hi() ? All.hi() : Own.hi()};
      Claim.Machine = Claim.Ideal;
      Counters.push_back(I);
    }
    if (Counters.empty())
      return;
    Consequence Found = S.Steps[In].forward(Open, Within, S.Work);
    for (size_t I : Counters) {
      NodeId Id = L.State[I].Current;
      const Extent &Held = Found.Later[I];
      bool IsHeld = Held.Ideal.mag() < rangeOf(S.typeOf(Id)).mag() / 2;
      if (isFinite(Held) && Held.Error.isZero() && (IsHeld || Last))
        R.Claimed[Id] = Next.States[Id] =
            claim(hull(Held, Next.States[Id]), Id, In);
    }
  }

  Extent widened(NodeId Id, const Extent &Reached, unsigned Round) {
    Extent Claim = R.Claimed[Id];
    Type T = S.typeOf(Id);
    for (size_t K = 0; K < Quantities.size(); ++K) {
      Interval &Range = Claim.*Quantities[K];
      Interval Both = hull(Range, Reached.*Quantities[K]);
      double Width = T.isFloat() ? Both.width() : 0;
      auto &[Down, Up] = Trends[Id][K];
      bool Caution = Subdivides && Quantities[K] != &Extent::Error;
      Range = {-Down.next(-Range.lo(), -Both.lo(), Width, Round, Caution),
               Up.next(Range.hi(), Both.hi(), Width, Round, Caution)};
      if (!T.isFloat() && Quantities[K] != &Extent::Error)
        Range = hull(Both, meet({std::floor(Range.lo()), std::ceil(Range.hi())},
                                rangeOf(T)));
    }
    // None of the three need leap further than the other two imply.
    const Extent Least = hull(R.Claimed[Id], Reached);
    Claim.Machine =
        hull(Least.Machine, meet(Claim.Machine, Claim.Ideal + Claim.Error));
    // Cuts are found for one range.
    if (Subdivides && !S.IsStable)
      Claim.Ideal = Claim.Machine = hull(Claim.Ideal, Claim.Machine);
    Claim.Error =
        hull(Least.Error, meet(Claim.Error, Claim.Machine - Claim.Ideal));
    return claim(Claim, Id, loopOf(Id));
  }

  void tune(unsigned Round) {
    for (LoopId Id = Nest.first; Id < Nest.second; ++Id) {
      Tactics &Hint = R.Hints[Id];
      if (Round == CounterRounds && Hint.Depth == 0 && !S.Whole.Plans[Id].Apart)
        chooseDepth(S, Id, R, Within, Hint);
      if (Subdivides)
        Hint.Cuts = findCuts(S, Id, R.Claimed, Within, /*Narrows=*/false);
    }
  }

  std::optional<Failure> ascend() {
    if (std::optional<Failure> Failed = seed())
      return Failed;
    NodeId Growing = NoNode;
    // Other means may need the rest.
    const uint64_t MostWork = S.Work.spent() + (S.Allowed - S.Work.spent()) / 2;
    for (unsigned Round = 0; Round < Patience; ++Round) {
      Taken = std::max(Taken, Round);
      if (S.Work.spent() > MostWork && Growing != NoNode)
        break;
      tune(Round);
      Image Next = step();
      if (isFatal(Next))
        return Next.Failed;
      if (Round <= PlainRounds)
        Early = R.Claimed;
      if (Round >= CounterRounds && isKept(Next))
        return std::nullopt;
      for (LoopId Id = Nest.first; Id < Nest.second; ++Id)
        if (Round < CounterRounds)
          boundCounters(Id, Next, Round + 1 == CounterRounds);
      Extents Wider = R.Claimed;
      for (const auto &[Id, Reached] : Next.States) {
        if (R.Claimed[Id].contains(Reached))
          continue;
        Growing = S.typeOf(Id).isFloat() || Growing == NoNode ? Id : Growing;
        if (isFinite(Reached) &&
            isFinite(Wider[Id] = widened(Id, Reached, Round)))
          continue;
        Failure Failed =
            Next.Failed.value_or(Failure{Failure::Growth, loopOf(Id), Id});
        Failed.IsEarly = Round <= PlainRounds;
        return Failed;
      }
      for (auto [From, To] : Delays)
        Wider[To] = hull(Wider[To], Wider[From]);
      R.Claimed = std::move(Wider);
    }
    return Failure{Failure::Growth, loopOf(Growing), Growing};
  }

  /// Moves each claim to what is reached, with some room. Whether that gains.
  bool tighten(const Image &Next) {
    bool Gains = false;
    for (const auto &[Id, Reached] : Next.States) {
      Extent &Claim = R.Claimed[Id], Narrower = claim(Reached, Id, loopOf(Id));
      for (Interval Extent::*Quantity : Quantities) {
        Interval &Range = Narrower.*Quantity, Old = Claim.*Quantity;
        double Room = S.typeOf(Id).isFloat() ? Spare * Range.width() : 0;
        Range = meet(Old, Range + Interval::symmetric(Room));
        Gains |= Range.width() < (1 - WorthwhileGain) * Old.width();
      }
      if (!Narrower.Ideal.isEmpty() && !Narrower.Machine.isEmpty())
        Claim = claim(Narrower, Id, loopOf(Id));
    }
    return Gains;
  }

  /// The step need not be monotone, so the last invariant is kept.
  std::optional<Failure> descend() {
    std::optional<Region> Best;
    std::optional<Failure> Failed;
    for (unsigned Round = 0; Round < MostNarrowings; ++Round) {
      Image Next = step();
      bool Holds = !isFatal(Next) && isKept(Next);
      Failed = Next.Failed;
      if (!Holds && !Failed)
        Failed = {Failure::Growth, Nest.first};
      if (!Failed)
        Best = R;
      Extents Before = R.Claimed;
      bool Gains = Holds && tighten(Next);
      for (LoopId Id = Nest.first; Subdivides && Id < Nest.second; ++Id)
        if (Holds && (Failed || (Gains && Round < MostRecuts)))
          R.Hints[Id].Cuts = findCuts(S, Id, R.Claimed, Within, true);
      if (!Gains && !(Holds && Subdivides && Failed && Round == 0))
        break;
    }
    if (!Best)
      return Failed;
    R = std::move(*Best);
    return std::nullopt;
  }

  Setting &S;
  const Piece &Within;
  Region R;
  bool Subdivides;
  Extents Start, Early;
  unsigned Patience, Taken = 0;
  /// A loop and those within it.
  std::pair<LoopId, LoopId> Nest;
  std::vector<Delay> Delays;
  std::map<NodeId, std::array<std::array<Trend, 2>, 3>> Trends;
};

} // namespace

Setting::Setting(const Program &P, const Hints &Given, std::vector<Plan> Plans,
                 uint64_t Allowed, bool IsStable)
    : P(P), Whole{std::move(Plans)}, IsStable(IsStable), Allowed(Allowed),
      Work(Allowed) {
  Whole.Gap = P.Assertions.empty() ? Gap : GapForAssertions;
  Whole.Flatness = Flatness;
  Whole.Constancy = Constancy;
  for (LoopId Id = 0; Id < P.Loops.size(); ++Id)
    Steps.emplace_back(P, Id, Whole.Plans[Id], Given, IsStable);
}

Solution solve(Setting &S, const Piece &Within, Approach How) {
  Region R;
  const Extent Zero = {Interval(), Interval(), Interval()};
  for (const Loop &L : S.P.Loops) {
    for (const Loop::Carried &Each : L.State)
      R.Claimed[Each.Current] = Zero;
    for (const Loop::Sample &Each : L.Samples)
      R.Claimed[Each.Copy] = Zero;
  }
  return Iteration(S, Within, std::move(R.Claimed), std::move(How)).run(true);
}

Solution narrow(Setting &S, const Piece &Within, Region From) {
  return Iteration(S, Within, std::move(From.Claimed), {std::move(From.Hints)})
      .run(false);
}

} // namespace roundoff::loop
