#include "search/loop/Quadratics.h"

#include <cmath>

namespace roundoff::loop {

namespace {

/// Each switch doubles the blocks of the semidefinite program.
constexpr size_t MostSwitches = 7, MostStates = 12, MostSources = 96;
/// A slope that varies by less than this share is left to its middle.
constexpr double SteadySlope = 0x1p-7;
/// Poles further inside the circle are followed back to their end.
constexpr double SlowPole = 1 - 0x1p-12;
/// What a semidefinite program costs for each entry of its blocks and
/// equations.
constexpr size_t StepsPerEntry = 40;

/// Marks the nodes on the paths from the states of \p Axes to their next
/// values.
std::vector<bool> feedbackOf(const Tape &T, const std::vector<Variable> &State,
                             const std::vector<uint32_t> &Axes) {
  std::vector<bool> After(T.Nodes.size()), OnPath(T.Nodes.size());
  for (uint32_t I : Axes)
    After[State[I].Current] = OnPath[State[I].Next] = true;
  for (NodeId Id = 0; Id < T.Nodes.size(); ++Id)
    for (unsigned K = 0; K < T.Nodes[Id].arity(); ++K)
      if (After[T.Nodes[Id].Operands[K]] && !T.Nodes[Id].ResultType.isBoolean())
        After[Id] = true;
  for (NodeId Id = T.Nodes.size(); Id-- > 0;) {
    OnPath[Id] = OnPath[Id] && After[Id];
    for (unsigned K = 0; OnPath[Id] && K < T.Nodes[Id].arity(); ++K)
      OnPath[T.Nodes[Id].Operands[K]] = true;
  }
  return OnPath;
}

std::vector<Switch> findSwitches(const CellModel &Model,
                                 const std::vector<bool> &OnPath,
                                 bool OfErrors) {
  const Tape &T = Model.tape();
  std::vector<Switch> Found;
  auto Add = [&](NodeId Id, uint8_t Operand) {
    if (std::none_of(Found.begin(), Found.end(), [&](Switch Each) {
          return Each.Node == T.Origin[Id] && Each.Operand == Operand;
        }))
      Found.push_back({T.Origin[Id], Operand});
  };
  for (NodeId Id = 0; Id < T.Nodes.size(); ++Id) {
    const Node &N = T.Nodes[Id];
    const Enclosure &E = Model[Id];
    auto [A, B, C] = N.Operands;
    if (!OnPath[Id] || N.arity() == 0 || E.isFaulty())
      continue;
    if (N.Code == Op::Select) {
      if (!Model[A].Ideal.isPoint())
        Add(A, 0);
    } else if (kindOf(N) == OpKind::Extremum) {
      if (A != B && !meet(Model[A].both(), Model[B].both()).isEmpty())
        Add(Id, 0);
    } else {
      NodeId Last = N.Operands[N.arity() - 1];
      for (unsigned K = 0; K < N.arity(); ++K) {
        Interval Slope = E.Slopes[K];
        if (!OfErrors && !E.Ideal.isEmpty())
          Slope = ratioTo(N, K, {Model[A].Ideal, Model[Last].Ideal});
        if (!OnPath[N.Operands[K]] || !Slope.isFinite() ||
            Slope.width() <= SteadySlope * Slope.mag())
          continue;
        Add(Id, K);
        if (!OfErrors)
          break;
      }
    }
  }
  return Found;
}

class Proposal {
public:
  Proposal(const Dynamics &Linear, bool OfErrors, std::vector<uint32_t> Axes)
      : Linear(Linear), State(Linear.state(OfErrors)),
        Model(Linear.step().trip().model()), Claim{OfErrors, std::move(Axes)} {
    Claim.Switches = findSwitches(
        Model, feedbackOf(Model.tape(), State, Claim.Axes), OfErrors);
  }

  std::optional<Quadratic> make(SdpSolver Solve, WorkLimit &Work) {
    if (Claim.Switches.size() > MostSwitches)
      return std::nullopt;
    // The cases alone serve a single state, unless it grows with the trips.
    std::optional<Quadratic> Cases;
    if (!Claim.Switches.empty())
      Cases = Claim;
    if (!collectCases())
      return Cases;
    double Slowest = 0;
    for (const SwitchedSystem::Case &Each : System.Cases)
      Slowest = std::max(Slowest, spectralRadius(Each.A));
    if (Claim.Axes.size() == 1 ? Slowest <= 1 + 1e-12
                               : !Cases && Slowest < SlowPole)
      return Cases;
    size_t Size = Claim.Axes.size();
    if (!Work.spend(StepsPerEntry * System.Cases.size() * Size * Size *
                    (Size * Size + Radii.size())))
      return std::nullopt;
    std::optional<LyapunovFunction> Found = findLyapunov(System, Solve);
    if (!Found)
      return Cases;
    for (size_t I = 0; I < Size; ++I)
      for (size_t J = 0; J <= I; ++J)
        Claim.Shape.push_back(Found->Q[I][J]);
    Claim.Decay = Found->Decay;
    auto Share = Found->Shares.begin();
    for (auto [Symbol, Radius] : Radii)
      Claim.Weights[Model.tape().Origin[Symbol]] = *Share++ / Radius / Radius;
    return std::move(Claim);
  }

private:
  bool isAxis(NodeId Symbol) const {
    return std::any_of(Claim.Axes.begin(), Claim.Axes.end(),
                       [&](uint32_t I) { return State[I].Current == Symbol; });
  }

  /// False if some form is not finite, or no case moves the state.
  bool collectCases() {
    std::vector<std::vector<LinearForm>> Steps;
    for (uint32_t I : Claim.Axes)
      System.Start.push_back(State[I].First.mag());
    for (unsigned Case = 0; Case >> Claim.Switches.size() == 0; ++Case) {
      LinearTrip Forms = Linear.forms(
          {Claim.OfErrors, false, false, 0, 0, Claim.Switches, Case});
      std::vector<LinearForm> Rows;
      bool Rests = true;
      for (uint32_t I : Claim.Axes) {
        const LinearForm &Row = Rows.emplace_back(Forms[State[I].Next]);
        if (!Forms.enclose(Row).isFinite())
          return false;
        Rests &= Row.Terms.size() == 1 &&
                 Row.coefficient(State[I].Current) == Interval(1);
      }
      if (Rests)
        continue;
      DenseMatrix A = Linear.matrix(Forms, Claim.Axes);
      bool Restarts = A == DenseMatrix(A.size(), std::vector<double>(A.size()));
      for (size_t I = 0; I < Rows.size(); ++I) {
        if (Restarts)
          System.Start[I] =
              std::max(System.Start[I], Forms.enclose(Rows[I]).mag());
        for (Term Each : Rows[I].Terms)
          if (!Restarts && !isAxis(Each.Symbol))
            Radii[Each.Symbol] =
                std::max(Radii[Each.Symbol], Forms.range(Each.Symbol).mag());
      }
      if (Restarts)
        continue;
      System.Cases.push_back({std::move(A), {}});
      Steps.push_back(std::move(Rows));
    }
    // The solver wants a source, if only one without effect.
    if (Radii.empty())
      Radii[State[Claim.Axes[0]].Next] = 0;
    if (Steps.empty() || Radii.size() > MostSources)
      return false;
    addSources(Steps);
    addObserved();
    return true;
  }

  void addSources(const std::vector<std::vector<LinearForm>> &Steps) {
    double Largest = 0;
    for (auto [Symbol, Radius] : Radii)
      Largest = std::max(Largest, Radius);
    // A symbol that is zero so far must still have a weight.
    for (auto &[Symbol, Radius] : Radii)
      Radius = Radius > 0 ? Radius : Largest > 0 ? 0x1p-20 * Largest : 1;
    std::vector<SwitchedSystem::Case> Distinct;
    for (size_t K = 0; K < Steps.size(); ++K) {
      SwitchedSystem::Case &Each = System.Cases[K];
      for (const LinearForm &Row : Steps[K]) {
        std::vector<double> &Entries = Each.G.emplace_back();
        for (auto [Symbol, Radius] : Radii)
          Entries.push_back(Row.coefficient(Symbol).mid() * Radius);
      }
      if (std::none_of(Distinct.begin(), Distinct.end(), [&](const auto &Old) {
            return Old.A == Each.A && Old.G == Each.G;
          }))
        Distinct.push_back(Each);
    }
    System.Cases = std::move(Distinct);
  }

  /// The samples, or the states if those show none of them.
  void addObserved() {
    LinearTrip Forms = Linear.forms({Claim.OfErrors});
    for (size_t K = 0; K < Linear.step().sampleCount(); ++K) {
      std::vector<double> Row;
      for (uint32_t I : Claim.Axes)
        Row.push_back(Forms[Linear.step().placeOfSample(K)]
                          .coefficient(State[I].Current)
                          .mid());
      if (Row != std::vector<double>(Row.size()))
        System.Observed.push_back(std::move(Row));
    }
    bool IsSeen = !System.Observed.empty();
    for (size_t K = 0; K < Claim.Axes.size(); ++K) {
      if (!IsSeen)
        System.Observed.emplace_back(Claim.Axes.size())[K] = 1;
    }
    System.Steps = Linear.trips();
  }

  const Dynamics &Linear;
  const std::vector<Variable> &State;
  const CellModel &Model;
  Quadratic Claim;
  SwitchedSystem System = {};
  /// The largest magnitude of each other symbol.
  std::map<NodeId, double> Radii;
};

} // namespace

std::vector<Quadratic> findQuadratics(const Dynamics &Linear, SdpSolver Solve,
                                      WorkLimit &Work) {
  std::vector<Quadratic> Found;
  for (bool OfErrors : {false, true})
    for (std::vector<uint32_t> &Axes : Linear.cycles(Linear.forms({OfErrors})))
      if (Axes.size() <= MostStates)
        if (auto Claim =
                Proposal(Linear, OfErrors, std::move(Axes)).make(Solve, Work))
          Found.push_back(std::move(*Claim));
  return Found;
}

} // namespace roundoff::loop
