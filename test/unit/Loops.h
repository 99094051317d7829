// Writes programs with loops, and runs those with one trip by trip.

#ifndef ROUNDOFF_TEST_UNIT_LOOPS_H
#define ROUNDOFF_TEST_UNIT_LOOPS_H

#include "Sketch.h"
#include "loop/LoopProof.h"
#include "nlexpr/eval/Evaluator.h"

#include <cmath>
#include <functional>

namespace roundoff::sketch {

constexpr Type LoopFloat = Type::floating(Binary32);
constexpr Type Count = Type::integer(32, true);

class LoopSketch : public Sketch {
public:
  explicit LoopSketch(Type T = LoopFloat) : T(T) {
    L.Entered = Nodes.constant(1, Type::boolean());
  }

  Value constant(const char *Text) {
    return {&Nodes, Nodes.constant(exact(Text), T)};
  }
  Value parameter(const char *Lo, const char *Hi) { return input(Lo, Hi, T); }
  Value fresh(const char *Lo, const char *Hi) { return fresh(Lo, Hi, T); }
  Value fresh(const char *Lo, const char *Hi, Type Of) {
    Value Leaf = input(Lo, Hi, Of);
    L.Fresh.push_back(Leaf.Id);
    return Leaf;
  }
  Value state(const char *Name) { return state(Name, constant("0")); }
  Value state(const char *Name, Value Before) {
    Value Leaf = Before.with(Nodes.input({Name, Nodes.typeOf(Before.Id)}));
    L.State.push_back({Leaf.Id, Before.Id, Leaf.Id});
    return Leaf;
  }
  void carry(Value Current, Value Next) {
    for (Loop::Carried &Each : L.State)
      Each.Next = Each.Current == Current.Id ? Next.Id : Each.Next;
  }

  void repeatWhile(Value Condition) { L.Continues = Condition.Id; }
  void repeatAtWill() { repeatWhile(fresh("0", "1", Type::boolean())); }
  /// Gives the count.
  Value repeat(const char *Least, const char *Most) {
    Value N = input(Least, Most, Count), I = state("i", N.literal("0"));
    repeatWhile(I < N);
    carry(I, I + "1");
    return N;
  }

  /// The value of \p Source after the loop. The loop takes no more nodes.
  Value last(Value Source) {
    NodeId Stops = Nodes.unary(Op::Not, L.Continues);
    Value Copy = Source.with(Nodes.input({"last", Nodes.typeOf(Source.Id)}));
    L.Samples.push_back({Copy.Id, Stops, Source.Id});
    return Copy;
  }
  /// Starts a loop that runs after this one.
  void nextLoop() {
    Nodes.program().Loops.push_back(L);
    L = {NoLoop, Nodes.constant(1, Type::boolean())};
  }
  Program finish(Value Result) {
    Nodes.program().Loops.push_back(L);
    return Sketch::finish(Result);
  }

  Type T;
  Loop L;
};

inline Value clamp(Value X, const char *Lo, const char *Hi) {
  return apply(Op::Min, apply(Op::Max, X, Lo), Hi);
}

/// One section of a filter, in the transposed second direct form.
inline Value section(LoopSketch &S, Value X, std::array<const char *, 5> C) {
  Value S1 = S.state("s1"), S2 = S.state("s2"), Y = X * C[0] + S1;
  S.carry(S1, X * C[1] - Y * C[3] + S2);
  S.carry(S2, X * C[2] - Y * C[4]);
  return Y;
}

/// What one run of a program's only loop has reached. The ideal values are
/// carried as doubles, so the program's format must be much narrower.
class Simulation {
public:
  /// Gives an input's place in its range, from 0 to 1, in a trip.
  using Driver = std::function<double(NodeId Input, size_t Trip)>;

  Simulation(const Program &P, const Driver &Drive, size_t MostTrips,
             const MachineChoice &Choice = {})
      : P(P), L(P.Loops[0]), Eval(P, roots()) {
    auto Run = [&] {
      Eval.runMachine([&](NodeId) { return Choice; });
      Eval.runIdeal(128);
    };
    for (NodeId Id = 0; Id < P.Nodes.size(); ++Id)
      if (P.Nodes[Id].Code == Op::Input && inputOf(Id).Lo)
        Fixed[Id] = feed(Id, Drive(Id, 0));
    Run();
    std::map<NodeId, Pair> State, Last;
    for (const Loop::Carried &Each : L.State)
      State[Each.Current] = valueOf(Each.Before);
    std::array<bool, 2> Runs = {true, true};
    for (size_t Trip = 0; Trip < MostTrips && (Runs[0] || Runs[1]); ++Trip) {
      for (NodeId Id : L.Fresh)
        feed(Id, Drive(Id, Trip));
      for (auto [Id, Both] : State) {
        if (!std::isfinite(Both[0] + Both[1])) {
          Fails = true;
          return;
        }
        Eval.setInput(P.Nodes[Id].Payload, Both[0], Both[1]);
        note(Id, Both, Runs);
      }
      Run();
      for (unsigned K = 0; K < 2; ++K) {
        if (!Runs[K])
          continue;
        Runs[K] = valueOf(L.Continues)[K] != 0;
        for (const Loop::Carried &Each : L.State)
          if (Runs[K])
            State[Each.Current][K] = valueOf(Each.Next)[K];
        for (const Loop::Sample &Each : L.Samples)
          if (!Runs[K])
            Last[Each.Copy][K] = valueOf(Each.Source)[K];
      }
    }
    for (auto [Id, Both] : Last)
      note(Id, Both, {!Runs[0], !Runs[1]});
  }

  /// By the Current of each state, and the Copy of each sample.
  loop::Extents Seen;
  /// The inputs that have ranges, as they were in the first trip.
  std::map<NodeId, double> Fixed;
  bool Fails = false;

private:
  /// The ideal value, and the machine's.
  using Pair = std::array<double, 2>;

  std::vector<NodeId> roots() const {
    std::vector<NodeId> All;
    forEachNode(L, [&](NodeId Id) { All.push_back(Id); });
    return All;
  }
  const Input &inputOf(NodeId Id) const {
    return P.Inputs[P.Nodes[Id].Payload];
  }

  double feed(NodeId Id, double Place) {
    const Input &In = inputOf(Id);
    double Lo = In.Lo->get_d(), Hi = In.Hi->get_d(), X = Lo + Place * (Hi - Lo);
    if (Format F = In.ValueType.format(); In.ValueType.isFloat())
      X = std::clamp(round(X, F, Direction::Nearest),
                     round(*In.Lo, F, Direction::Up)->get_d(),
                     round(*In.Hi, F, Direction::Down)->get_d());
    else
      X = std::round(X);
    Eval.setInput(P.Nodes[Id].Payload, X);
    return X;
  }

  Pair valueOf(NodeId Id) const {
    const IdealValue &True = Eval.ideal(Id);
    const MachineValue &Computed = Eval.machine(Id);
    return {True.Failure == Fault::None ? True.Lo.toDouble() : NAN,
            Computed.Failure == Fault::None ? Computed.Number.toDouble() : NAN};
  }

  void note(NodeId Id, Pair Both, std::array<bool, 2> Counts) {
    auto If = [](bool Has, double X) {
      return Has ? Interval(X) : Interval::empty();
    };
    Seen[Id] = hull(Seen[Id], {If(Counts[0], Both[0]), If(Counts[1], Both[1]),
                               If(Counts[0] && Counts[1], Both[1] - Both[0])});
  }

  const Program &P;
  const Loop &L;
  Evaluator Eval;
};

/// Whether \p Claim holds \p Seen, but for the rounding of the simulation.
inline bool covers(const loop::Extent &Claim, const loop::Extent &Seen) {
  double Slack = 1e-12 * std::max(Seen.Ideal.mag(), 1.0);
  auto Holds = [](Interval Range, Interval Part, double Room) {
    return Part.isEmpty() ||
           (Range.lo() - Room <= Part.lo() && Part.hi() <= Range.hi() + Room);
  };
  return Holds(Claim.Ideal, Seen.Ideal, Slack) &&
         Holds(Claim.Machine, Seen.Machine, 0) &&
         Holds(Claim.Error, Seen.Error, Slack);
}

} // namespace roundoff::sketch

#endif
