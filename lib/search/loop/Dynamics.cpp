#include "search/loop/Dynamics.h"

#include "model/transfer/Planes.h"

#include <cmath>

namespace roundoff::loop {

namespace {

/// One round of following back may take about this many multiplications for
/// each step that the whole search is allowed.
constexpr double RoundShare = 0.4;
/// A response has settled once it changes by this share of its largest change.
constexpr double Settled = 0x1p-16;
/// One that never does is followed only for the sake of its faster parts.
constexpr uint32_t UnsettledDepth = 256;
/// Following every node back costs the square of the state's size.
constexpr size_t MostStatesToRefine = 64;

using SparseRow = std::vector<std::pair<size_t, double>>;

/// The trips after which a free response no longer changes, or \p Most. It is
/// fewer if the response does not even begin to settle, and \p Trips are more.
uint32_t settlingTime(const std::vector<SparseRow> &Rows, uint32_t Most,
                      double Trips) {
  std::vector<double> X(Rows.size()), Y = X;
  // Unlike values excite every mode.
  for (size_t I = 0; I < X.size(); ++I)
    X[I] = std::sin(double(I * I + 1));
  double Largest = 0, Lately = 0;
  uint32_t LastMove = 0, LastLeap = 0;
  for (uint32_t K = 1; K < Most; ++K) {
    double Change = 0;
    for (size_t I = 0; I < X.size(); ++I) {
      Y[I] = 0;
      for (auto [J, Times] : Rows[I])
        Y[I] += Times * X[J];
      Change = std::max(Change, std::abs(Y[I] - X[I]));
    }
    X.swap(Y);
    Largest = std::max(Largest, Change);
    LastMove = Change > Settled * Largest ? K : LastMove;
    Lately = K > Most / 8 ? std::max(Lately, Change) : 0;
    LastLeap = Change > Lately / 2 ? K : LastLeap;
    if (K > 2 * LastMove + 4 || K > Trips)
      return K;
    if (Change > 1e30)
      return std::min(K, UnsettledDepth);
  }
  return LastLeap > Most / 4 * 3 ? std::min(Most, UnsettledDepth) : Most;
}

} // namespace

Dynamics::Dynamics(Setting &S, LoopId Id, const Extents &Claimed,
                   const Piece &Within)
    : S(S), Own(S.Steps[Id]) {
  Consequence Found = Own.forward(Claimed, Within, S.Work);
  Exists = !Found.First.empty() && !S.Whole.Plans[Id].Apart &&
           !Found.First[0].Error.isEmpty();
  if (!Exists)
    return;
  State = {Own.variables(Found, false), Own.variables(Found, true)};
  Count = Own.countTrips(forms({}), State[0]);
}

LinearTrip Dynamics::forms(Reading How) const {
  How.Flatness = S.Whole.Flatness;
  How.Constancy = S.Whole.Constancy;
  return {Own.trip().model(), Own.stateNodes(), std::move(How), S.Work};
}

/// Kosaraju's two searches.
std::vector<std::vector<uint32_t>>
Dynamics::cycles(const LinearTrip &Forms) const {
  const std::vector<Variable> &All = State[0];
  std::map<NodeId, uint32_t> IndexOf;
  for (uint32_t I = 0; I < All.size(); ++I)
    IndexOf[All[I].Current] = I;
  std::vector<std::vector<uint32_t>> Reads(All.size()), Feeds(All.size());
  for (uint32_t I = 0; I < All.size(); ++I)
    for (Term Each : Forms[All[I].Next].Terms)
      if (auto Found = IndexOf.find(Each.Symbol); Found != IndexOf.end()) {
        Reads[I].push_back(Found->second);
        Feeds[Found->second].push_back(I);
      }
  std::vector<bool> Seen(All.size());
  auto Explore = [&](uint32_t From, std::vector<std::vector<uint32_t>> &Edges,
                     std::vector<uint32_t> &Finished) {
    std::vector<uint32_t> Path;
    auto Visit = [&](uint32_t To) {
      if (!Seen[To])
        Path.push_back(To);
      Seen[To] = true;
    };
    for (Visit(From); !Path.empty();)
      if (std::vector<uint32_t> &Left = Edges[Path.back()]; Left.empty()) {
        Finished.push_back(Path.back());
        Path.pop_back();
      } else {
        Visit(Left.back());
        Left.pop_back();
      }
  };
  std::vector<uint32_t> Order;
  for (uint32_t I = 0; I < All.size(); ++I)
    Explore(I, Feeds, Order);
  Seen.assign(All.size(), false);
  std::vector<std::vector<uint32_t>> Found;
  for (auto Each = Order.rbegin(); Each != Order.rend(); ++Each)
    if (!Seen[*Each]) {
      Explore(*Each, Reads, Found.emplace_back());
      std::sort(Found.back().begin(), Found.back().end());
    }
  return Found;
}

DenseMatrix Dynamics::matrix(const LinearTrip &Forms,
                             const std::vector<uint32_t> &Axes) const {
  DenseMatrix A;
  for (uint32_t I : Axes) {
    std::vector<double> &Row = A.emplace_back();
    for (uint32_t J : Axes)
      Row.push_back(
          Forms[State[0][I].Next].coefficient(State[0][J].Current).mid());
  }
  return A;
}

DenseMatrix Dynamics::machineMatrix(const std::vector<uint32_t> &Axes) const {
  const CellModel &Model = Own.trip().model();
  const Tape &T = Model.tape();
  DenseMatrix Slopes(T.Nodes.size(), std::vector<double>(Axes.size())), A;
  for (size_t K = 0; K < Axes.size(); ++K)
    Slopes[State[0][Axes[K]].Current][K] = 1;
  for (NodeId Id = 0; Id < T.Nodes.size(); ++Id) {
    const Node &N = T.Nodes[Id];
    if (N.arity() == 0 || N.arity() > 2 || !N.ResultType.isFloat())
      continue;
    NodeId X = N.Operands[0], Y = N.Operands[N.arity() - 1];
    auto Middle = [&](NodeId Of) { return Interval(Model[Of].Machine.mid()); };
    if (Model[X].Machine.isEmpty() || Model[Y].Machine.isEmpty() ||
        Model[X].isFaulty() || Model[Y].isFaulty())
      continue;
    if (std::optional<Plane> Fit = planeOf(N, Middle(X), Middle(Y), X == Y))
      for (size_t K = 0; K < Axes.size(); ++K)
        Slopes[Id][K] =
            Fit->Slopes[0] * Slopes[X][K] + Fit->Slopes[1] * Slopes[Y][K];
  }
  for (uint32_t I : Axes)
    A.push_back(Slopes[State[0][I].Next]);
  return A;
}

void chooseDepth(Setting &S, LoopId Id, const Region &R, const Piece &Within,
                 Tactics &Hint) {
  Dynamics Linear(S, Id, R.Claimed, Within);
  if (!Linear.exists())
    return;
  const std::vector<Variable> &State = Linear.state(false);
  Hint.Refines = State.size() <= MostStatesToRefine;
  std::map<NodeId, size_t> IndexOf;
  for (size_t I = 0; I < State.size(); ++I)
    IndexOf[State[I].Current] = I;
  size_t Followed = Hint.Refines ? Linear.step().trip().tape().Nodes.size() / 4
                                 : State.size();
  // A delay line must be followed to its end, and that costs one term a trip.
  Hint.Depth = State.size() + 1;
  for (bool OfErrors : {false, true}) {
    LinearTrip Forms = Linear.forms({OfErrors});
    std::vector<SparseRow> Rows;
    size_t Terms = 1;
    for (const Variable &Each : State) {
      SparseRow &Row = Rows.emplace_back();
      for (auto [Symbol, Times] : Forms[Each.Next].Terms)
        if (Forms.isState(Symbol))
          Row.emplace_back(IndexOf[Symbol], Times.mid());
      Terms += Row.size() > 1 ? Forms[Each.Next].Terms.size() : 1;
    }
    auto Most = uint32_t(RoundShare * double(S.Allowed) /
                         double(Terms * (Followed + 1)));
    Hint.Depth = std::max(Hint.Depth, settlingTime(Rows, Most, Linear.trips()));
  }
}

} // namespace roundoff::loop
