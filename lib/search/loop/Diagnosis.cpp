#include "search/loop/Diagnosis.h"

#include "search/explain/Explanation.h"
#include "search/loop/Dynamics.h"

#include <cmath>

namespace roundoff::loop {

namespace {

/// A spectral radius this near to 1 is taken for 1.
constexpr double Marginal = 1e-10;
/// A coefficient that is computed from one point of a range varies by less.
constexpr double SteadyCoefficient = 1e-4;
/// Larger cycles take too long for their eigenvalues.
constexpr size_t MostStatesExplained = 96;
constexpr size_t MostGrowthNotes = 3;

std::string quoted(const Program &P, NodeId Id) {
  // A parameter that is carried has a number, to tell it from its first value.
  const std::string &Name = P.Inputs[P.Nodes[Id].Payload].Name;
  return "'" + Name.substr(0, Name.find('#')) + "'";
}

/// With three digits of its distance from 1.
std::string showFactor(double Factor) {
  int Zeros = int(std::max(0.0, -std::log10(std::abs(Factor - 1) + Marginal)));
  return toDecimal(Factor, Zeros + 4, Direction::Nearest);
}

std::string showSize(double Size) { return toDecimal(Size, 3, Direction::Up); }

/// How one cycle of states behaves when left alone.
struct Mode {
  std::vector<uint32_t> Axes;
  double Radius;
};

std::vector<Mode> modesOf(const Dynamics &Linear, const LinearTrip &Forms,
                          const Setting &S, const Loop &L) {
  std::vector<Mode> Modes;
  for (std::vector<uint32_t> &Axes : Linear.cycles(Forms))
    if (Axes.size() <= MostStatesExplained &&
        S.typeOf(L.State[Axes[0]].Current).isFloat()) {
      double Radius = spectralRadius(Linear.matrix(Forms, Axes));
      Modes.push_back({std::move(Axes), Radius});
    }
  return Modes;
}

/// What each trip may add to a cycle's first state, beside the cycle itself.
double supplyOf(const Dynamics &Linear, const LinearTrip &Forms,
                const std::vector<uint32_t> &Axes) {
  const std::vector<Variable> &State = Linear.state(false);
  double Most = 0;
  for (uint32_t I : Axes) {
    LinearForm Others = Forms[State[I].Next];
    for (Term &Each : Others.Terms)
      for (uint32_t J : Axes)
        Each.Times = Each.Symbol == State[J].Current ? Interval() : Each.Times;
    Most = std::max(Most, Forms.enclose(Others).mag());
  }
  return Most;
}

/// Whether a cycle's error stays, or may stay, as it is.
bool keepsErrors(const Dynamics &Linear, const LinearTrip &Wide,
                 const Mode &Each) {
  const Variable &Own = Linear.state(true)[Each.Axes[0]];
  return Each.Radius > 1 - Marginal ||
         (Each.Axes.size() == 1 &&
          Wide[Own.Next].coefficient(Own.Current).mag() >= 1);
}

/// If not, its slopes on one cell say little about where it goes.
bool isLinear(const Dynamics &Linear, const LinearTrip &Slopes,
              const std::vector<uint32_t> &Axes) {
  const std::vector<Variable> &State = Linear.state(true);
  for (uint32_t I : Axes)
    for (uint32_t J : Axes)
      if (Slopes[State[I].Next].coefficient(State[J].Current).width() >
          SteadyCoefficient)
        return false;
  return true;
}

std::optional<std::string>
describeInstability(Setting &S, LoopId Id, Extents Early, const Piece &Within) {
  // On a narrow cell, every step looks linear.
  for (const Loop::Carried &Each : S.P.Loops[Id].State)
    if (Extent &E = Early[Each.Current]; S.typeOf(Each.Current).isFloat())
      E.Ideal = E.Machine = Interval::symmetric(hull(E.Ideal, E.Machine).mag());
  Dynamics Linear(S, Id, Early, Within);
  if (!Linear.exists())
    return std::nullopt;
  const Loop &L = S.P.Loops[Id];
  auto Name = [&](const Mode &Each) {
    return quoted(S.P, L.State[Each.Axes[0]].Current);
  };
  LinearTrip Values = Linear.forms({});
  std::vector<Mode> Modes = modesOf(Linear, Values, S, L);
  LinearTrip Slopes = Linear.forms({true, /*KeepsSlopes=*/true});
  for (const Mode &Each : Modes) {
    if (!isLinear(Linear, Slopes, Each.Axes))
      continue;
    if (Each.Radius > 1 + Marginal)
      return Name(Each) + " may grow without limit, by a factor of " +
             showFactor(Each.Radius) +
             " in each trip; the loop is unstable even without rounding";
    double Rounded = spectralRadius(Linear.machineMatrix(Each.Axes));
    if (Each.Radius < 1 - Marginal ? Rounded > 1 - Marginal
                                   : Rounded > 1 + Marginal)
      return "rounding its coefficients makes this loop unstable; " +
             Name(Each) + " changes by a factor of " + showFactor(Rounded) +
             " in each trip, not " + showFactor(Each.Radius) +
             ", so use a wider type or sections of lower order";
  }
  const std::string Remedy = " in each trip; limit the number of trips with a "
                             "range, or let it decay";
  if (Linear.trips() < Infinity && Linear.trips() < 0x1p40)
    return std::nullopt;
  for (const Mode &Each : Modes)
    if (double Supply = supplyOf(Linear, Values, Each.Axes);
        std::abs(Each.Radius - 1) < Marginal && Supply > 0)
      return Name(Each) + " may grow without limit, by up to " +
             showSize(Supply) + Remedy;
  LinearTrip Errors = Linear.forms({true});
  for (const Mode &Each : modesOf(Linear, Errors, S, L))
    if (std::abs(Each.Radius - 1) < Marginal)
      return "the error of " + Name(Each) +
             " may grow without limit, at first by up to " +
             showSize(supplyOf(Linear, Errors, Each.Axes)) + Remedy;
  return std::nullopt;
}

Problem describeFault(Setting &S, LoopId Id, const Extents &Claimed,
                      const Piece &Within) {
  Step &Own = S.Steps[Id];
  Own.forward(Claimed, Within, S.Work);
  const CellModel &Model = Own.trip().model();
  Tape T = Model.tape();
  std::stable_partition(T.Outputs.begin(), T.Outputs.end(),
                        [&](NodeId Root) { return Model[Root].isFaulty(); });
  for (TapeInput &In : T.Inputs) {
    In.Range = Model[In.Value].Ideal;
    // A state that has grown without limit is no input that lacks a range.
    if (Claimed.count(T.Origin[In.Value]))
      In.Range = meet(In.Range, Interval::symmetric(LargestDouble));
  }
  Outcome Search;
  Search.Worst = {{T.box()}};
  return explainFault(Own.trip().program(), T, Search).What;
}

std::string describePart(const Program &P, const Piece &Within) {
  std::string Text;
  for (auto [Id, Range] : Within) {
    std::string Lo = toDecimal(Range.lo(), 4, Direction::Nearest);
    std::string Hi = toDecimal(Range.hi(), 4, Direction::Nearest);
    Text.append(Text.empty() ? "" : ", ").append(quoted(P, Id));
    if (Lo == Hi)
      Text.append(" = ").append(Lo);
    else
      Text.append(" in [").append(Lo).append(", ").append(Hi).append("]");
  }
  return Text;
}

} // namespace

Problem explainFailure(Setting &S, const Piece &Within,
                       const Solution &Failed) {
  const Failure &Why = *Failed.Failed;
  const Location &Where = S.P.Locations[S.P.Loops[Why.In].Where];
  std::optional<Problem> Fault;
  if (Why.Kind == Failure::Fault) {
    Fault = describeFault(S, Why.In, Failed.Found.Claimed, Within);
    if (Fault->Kind != Status::Unbounded)
      return *Fault;
  }
  Problem Result = {Status::Unbounded, Where, ""};
  std::optional<std::string> Cause;
  if (!Why.IsEarly || !Fault)
    Cause = describeInstability(S, Why.In, Why.Early, Within);
  if (Cause) {
    Result.Message = *Cause;
  } else if (Fault && Why.IsEarly) {
    Result = *Fault;
  } else {
    bool IsNamed = Why.Kind == Failure::Growth && Why.About != NoNode;
    Result.Message =
        "no range was found that " +
        (IsNamed ? quoted(S.P, Why.About) : "the state of this loop") +
        " stays in; this alarm may be false, so try " +
        (Why.Kind == Failure::OutOfWork ? "effort=high, " : "") +
        "narrower ranges, a clamp or fewer trips";
    if (Fault)
      Result.Notes.push_back(
          {Fault->Where, "with the ranges that were tried, " + Fault->Message});
  }
  if (!Within.empty() && Within.size() <= MostGrowthNotes)
    Result.Notes.push_back({Where, "this is for " + describePart(S.P, Within)});
  return Result;
}

std::vector<Note> describeGrowth(Setting &S, const Piece &Within,
                                 const Region &Found) {
  std::vector<Note> Notes;
  for (LoopId Id = 0; Id < S.P.Loops.size(); ++Id) {
    const Loop &L = S.P.Loops[Id];
    Dynamics Linear(S, Id, Found.Claimed, Within);
    if (!Linear.exists())
      continue;
    LinearTrip Errors = Linear.forms({true}), Wide = Linear.forms({true, true});
    for (const Mode &Each : modesOf(Linear, Errors, S, L)) {
      double Supply = supplyOf(Linear, Wide, Each.Axes);
      if (!keepsErrors(Linear, Wide, Each) || Supply == 0 ||
          Notes.size() == MostGrowthNotes)
        continue;
      std::string Count =
          Linear.trips() < Infinity
              ? "each of at most " +
                    toDecimal(Linear.trips(), 10, Direction::Up) + " trips"
              : "each trip";
      Notes.push_back({S.P.Locations[L.Where],
                       "the error of " +
                           quoted(S.P, L.State[Each.Axes[0]].Current) +
                           " may build up in this loop, by up to " +
                           showSize(Supply) + " in " + Count});
    }
  }
  return Notes;
}

} // namespace roundoff::loop
