#include "Build.h"
#include "CellAudit.h"
#include "Checks.h"

#include "certificate/Replay.h"
#include "nlexpr/Cone.h"
#include "nlexpr/Extensions.h"
#include "search/witness/Explorer.h"
#include "sidecar/Files.h"
#include "sidecar/Verify.h"
#include "upgrade/Upgrade.h"

#include <iostream>

namespace roundoff {
namespace {

struct CompiledCode {
  std::vector<std::unique_ptr<Build>> Builds;
  std::unique_ptr<Build> Oracle;
};

NamedValues receivedInputs(const Program &P, const Evaluator &Eval) {
  NamedValues All;
  for (NodeId Id : Eval.nodes())
    if (const Node &N = P.Nodes[Id]; N.Code == Op::Input)
      All[P.Inputs[N.Payload].Name] = toWide(Eval.machine(Id).Number);
  return All;
}

/// Tries one output of one function, a point at a time.
class OutputTrial {
public:
  OutputTrial(const SidecarEntry &F, const Program &P, size_t Index,
              const CompiledCode &Code, Tally &Counts)
      : Function(F.Name), P(P), Out(P.Outputs[Index]),
        Claims(F.Result.Outputs[Index]), Code(Code), Counts(Counts),
        Eval(P, witnessRoots(P, Index)), Cone(ConeFinder(P).cone({Out.Value})),
        Random(P.Nodes.size()), OnCell(P, Index, Random),
        HasOracle(Code.Oracle && Code.Oracle->has(Function)) {
    for (NodeId Id : Cone) {
      const Node &N = P.Nodes[Id];
      if (N.Flags & Fusable)
        FusableNodes.push_back(Id);
      Calls |= N.Code == Op::Call;
      // The oracle is no more accurate than such a node.
      HasOracle &= N.ResultType != Type::floating(Binary128);
    }
  }

  Finding tryPoint(const std::vector<Witness::Value> &Point) {
    if (!enterPoint(Eval, P, Point))
      return std::nullopt;
    emulate(0);
    readArguments();
    // The emulation also rounds the nodes that only compute a region's slack,
    // and those may overflow where no evaluation of the source does.
    const MachineValue &Emulated = Eval.machine(Out.Value);
    Finding Found = IsRewritten && Emulated.Failure == Fault::Overflow
                        ? std::nullopt
                        : breach(Emulated, "the emulated machine");
    if (IsRewritten) {
      AtPoint = OnCell.boundAt(Point);
    } else if (!Found && CellsLeft > 0) {
      --CellsLeft;
      OnCell.enter(Point, Random);
      Found = OnCell.check(Eval, Random);
    }
    for (const auto &Each : Code.Builds)
      if (!Found)
        Found = tryBuild(*Each);
    return Found ? *Found + showPoint(P, Point) : Found;
  }

  /// Where the witness names the machine that was built, its error must show.
  Finding tryWitness(const Witness &W) {
    if (Finding Found = tryPoint(W.Inputs))
      return Found;
    if (!FusableNodes.empty() || Calls || W.Rounding != Direction::Nearest ||
        W.Flushed || IsRewritten || mayDeviate())
      return std::nullopt;
    ++Counts["witnesses"];
    // A witness may rest on a difference far below the usual precision.
    Eval.runIdeal(16384);
    for (const auto &Each : Code.Builds)
      for (Measure By : Measures)
        if (measureError(run(*Each, Direction::Nearest).Number,
                         Eval.ideal(Out.idealNode()), type(), By)
                .hi() < W.Errors[By].value_or(0))
          return Each->name() + " errs less than the witness says" +
                 showPoint(P, W.Inputs);
    return std::nullopt;
  }

private:
  Type type() const { return P.Nodes[Out.Value].ResultType; }

  MachineChoice askLibrary(const Node &N) {
    MachineChoice Choice;
    if (N.Code != Op::Call)
      return Choice;
    Returned = callLibrary(N, Eval);
    Choice.Returned = &Returned.Number;
    return Choice;
  }

  /// Bit k of \p Fused says whether the kth fusable node goes unrounded.
  const MachineValue &emulate(unsigned Fused) {
    Eval.runMachine([&](NodeId Id) {
      MachineChoice Choice = askLibrary(P.Nodes[Id]);
      for (size_t K = 0; Fused >> K; ++K)
        Choice.Fused |= (Fused >> K & 1) && FusableNodes[K] == Id;
      return Choice;
    });
    return Eval.machine(Out.Value);
  }

  void readArguments() {
    Received = receivedInputs(P, Eval);
    if (!HasOracle)
      return;
    NamedValues True;
    for (NodeId Id : Eval.nodes())
      if (const Node &N = P.Nodes[Id]; N.Code == Op::Input)
        True[P.Inputs[N.Payload].Name] = toWide(Eval.ideal(Id).Lo);
    Reference = Code.Oracle->call(Function, True, Out.Name, Direction::Nearest);
  }

  MachineValue run(const Build &Built, Direction Mode) const {
    return fromWide(Built.call(Function, Received, Out.Name, Mode));
  }

  Finding breach(const MachineValue &Value, const std::string &Who) const {
    Finding Found =
        findBreach(Value, Eval.ideal(Out.idealNode()), type(), Claims);
    return Found ? Who + ": " + *Found : Found;
  }

  /// C leaves it open which of two zeros fmin and fmax return. Fast math, which
  /// has no infinities either, leaves the sign of any zero open.
  bool choosesBetweenZeros() const {
    return std::any_of(Cone.begin(), Cone.end(), [&](NodeId Id) {
      const Node &N = P.Nodes[Id];
      if (N.Code == Op::CopySign && !P.HasInfinities)
        return Eval.machine(N.Operands[1]).Number.sign() == 0;
      if (N.Code != Op::Min && N.Code != Op::Max)
        return false;
      const BigFloat &A = Eval.machine(N.Operands[0]).Number;
      const BigFloat &B = Eval.machine(N.Operands[1]).Number;
      return A == B && mpfr_signbit(A.get()) != mpfr_signbit(B.get());
    });
  }

  /// Whether the compiled code is free to differ from the last emulation.
  bool mayDeviate() const {
    return std::any_of(Cone.begin(), Cone.end(), [&](NodeId Id) {
      const Node &N = P.Nodes[Id];
      if (N.Code != Op::Flush)
        return N.Code == Op::Estimate;
      const BigFloat &A = Eval.machine(N.Operands[0]).Number;
      return mpfr_regular_p(A.get()) &&
             mpfr_get_exp(A.get()) <=
                 N.ResultType.format().normalExponent() + 1;
    });
  }

  /// Whether the last emulation gives \p Compiled, or cannot tell.
  bool mayGive(const Build &Built, const BigFloat &Compiled) const {
    const MachineValue &Emulated = Eval.machine(Out.Value);
    if (Emulated.Failure != Fault::None || choosesBetweenZeros() ||
        mayDeviate())
      return true;
    return Compiled == Emulated.Number &&
           (Built.rewrites() || mpfr_signbit(Compiled.get()) ==
                                    mpfr_signbit(Emulated.Number.get()));
  }

  /// Some choice of what to fuse must give the compiled result exactly. A bound
  /// would rarely show that the compiler fuses one product more.
  Finding compareBits(const Build &Built, const BigFloat &Compiled) {
    constexpr size_t MostFusable = 8;
    if (FusableNodes.size() > MostFusable ||
        (Calls && (Built.rewrites() || !FusableNodes.empty())))
      return std::nullopt;
    ++Counts["bitwise"];
    if (mayGive(Built, Compiled))
      return std::nullopt;
    bool IsExplained = false;
    for (unsigned Fused = 1U << FusableNodes.size(); !IsExplained && --Fused;) {
      emulate(Fused);
      IsExplained = mayGive(Built, Compiled);
    }
    const MachineValue &Unfused = emulate(0);
    Counts["fused"] += IsExplained;
    if (IsExplained)
      return std::nullopt;
    return Built.name() + " gives " + showNumber(Compiled) +
           ", but the program gives " + showNumber(Unfused.Number) +
           (FusableNodes.empty() ? "" : " unfused, and never that if fused");
  }

  /// No emulation covers fast math. The model's bound for this one input is
  /// far sharper than the claim, and so shows a law that is missing.
  Finding compareWithPoint(const Build &Built, const MachineValue &Compiled) {
    Finding Found =
        findBreach(Compiled, Eval.ideal(Out.Value), type(), AtPoint);
    ++Counts["pointwise"];
    Counts["rewritten"] += !(Compiled.Number == Eval.machine(Out.Value).Number);
    return Found ? Built.name() + ", for this input alone: " + *Found : Found;
  }

  /// The allowance is for the oracle's own rounding.
  Finding compareWithOracle(const Build &Built, const BigFloat &Compiled) {
    std::optional<double> Bound = Claims.Bounds[Measure::Absolute];
    if (!HasOracle || !Bound)
      return std::nullopt;
    ++Counts["oracle"];
    auto Size = [](Wide X) { return X < 0 ? -X : X; };
    Wide Largest = Size(Reference);
    // Roundings may have cancelled by chance, which the oracle's need not do.
    for (NodeId Id : Cone)
      if (*Bound == 0 && Eval.ideal(Id).Failure == Fault::None)
        Largest = std::max(Largest, Size(toWide(Eval.ideal(Id).Lo)));
    if (Size(toWide(Compiled) - Reference) <=
        Wide(*Bound) * (1 + 0x1p-10) + Largest * 0x1p-100)
      return std::nullopt;
    return Built.name() + " gives " + showNumber(Compiled) + " and binary128 " +
           showNumber(fromWide(Reference).Number) + ", further apart than " +
           toDecimal(*Bound, 6, Direction::Up);
  }

  Finding tryBuild(const Build &Built) {
    for (Direction Mode : {Direction::Nearest, Direction::Down, Direction::Up,
                           Direction::TowardZero}) {
      if (Mode != Direction::Nearest && !Built.isDirected())
        break;
      MachineValue Value = run(Built, Mode);
      ++Counts["results"];
      Counts["distances"] += Out.hasReference();
      Finding Found;
      if (IsRewritten)
        Found = compareWithPoint(Built, Value);
      else if (Mode == Direction::Nearest)
        Found = compareBits(Built, Value.Number);
      if (!Found)
        Found = breach(Value,
                       Built.name() + " in mode " + std::to_string(int(Mode)));
      if (!Found)
        Found = compareWithOracle(Built, Value.Number);
      if (Found)
        return Found;
    }
    return std::nullopt;
  }

  const std::string &Function;
  const Program &P;
  const Output &Out;
  const OutputVerdict &Claims;
  const CompiledCode &Code;
  Tally &Counts;
  Evaluator Eval;
  std::vector<NodeId> Cone;
  RandomGenerator Random;
  CellAudit OnCell;
  /// A cell costs many times as much as the rest of a point.
  int CellsLeft = 24;
  std::vector<NodeId> FusableNodes;
  bool Calls = false, HasOracle;
  const bool IsRewritten = isRewritten(P);
  OutputVerdict AtPoint;
  NamedValues Received;
  Wide Reference = 0;
  MachineValue Returned;
};

/// A third of the points are drawn, a third aimed at thresholds, and a third
/// climb from the worst so far.
Finding tryCompiledOutput(const SidecarEntry &F, const Program &P, size_t Index,
                          const CompiledCode &Code, size_t Points,
                          Tally &Counts) {
  OutputTrial Trial(F, P, Index, Code, Counts);
  Explorer Space(P, Index, Measure::Absolute, {}, P.Nodes.size());
  Visit Worst, At;
  for (size_t K = 0; K < Points; ++K) {
    At = K % 3 == 0   ? Space.sample({})
         : K % 3 == 1 ? Space.aim(At)
                      : Space.vary(Worst);
    if (!(At < Worst))
      Worst = At;
    if (Finding Found = Trial.tryPoint(Space.values(At)))
      return Found;
  }
  const std::optional<Witness> &Stated = F.Result.Outputs[Index].Worst;
  return Stated ? Trial.tryWitness(*Stated) : std::nullopt;
}

/// A function of claims.py also stores whether its one assertion holds.
Finding tryAssertion(const SidecarEntry &F, const Program &P,
                     const CompiledCode &Code, size_t Points, Tally &Counts) {
  const AssertionVerdict &Claims = F.Result.Assertions[0];
  std::vector<NodeId> Roots = P.Preconditions;
  Roots.push_back(P.Assertions[0].Holds);
  Evaluator Eval(P, Roots);
  auto Expect = [&](const std::vector<Witness::Value> &Point,
                    bool Holds) -> Finding {
    if (!enterPoint(Eval, P, Point))
      return std::nullopt;
    Eval.runMachine();
    NamedValues Received = receivedInputs(P, Eval);
    for (const auto &Each : Code.Builds) {
      ++Counts[Holds ? "assertions" : "counterexamples"];
      if ((Each->call(F.Name, Received, "*held", Direction::Nearest) != 0) !=
          Holds)
        return Each->name() + " belies its status" + showPoint(P, Point);
    }
    return std::nullopt;
  };
  if (const std::optional<Witness> &W = Claims.Counterexample) {
    bool HasChoices =
        std::any_of(Eval.nodes().begin(), Eval.nodes().end(),
                    [&](NodeId Id) { return leavesChoice(P.Nodes[Id]); });
    return HasChoices ? std::nullopt : Expect(W->Inputs, false);
  }
  Explorer Space(P, P.Assertions[0], {}, P.Nodes.size());
  Visit At;
  for (size_t K = 0; Claims.Evidence && K < Points; ++K) {
    At = K % 2 == 0 ? Space.sample({}) : Space.aim(At);
    if (Finding Found = Expect(Space.values(At), true))
      return Found;
  }
  return std::nullopt;
}

Finding tryEntry(const CheckedEntry &Entry, const CompiledCode &Code,
                 size_t Points, Tally &Counts) {
  const SidecarEntry &F = Entry.Function;
  if (Entry.Outcome >= CheckedEntry::DoesNotHold)
    return "the certificate is rejected: " + Entry.Fault;
  Counts["compared"] += F.Lowered.has_value();
  for (size_t Index = 0; F.Lowered && Index < F.Result.Outputs.size(); ++Index)
    if (hasAnyBound(F.Result.Outputs[Index]))
      if (Finding Found =
              tryCompiledOutput(F, *F.Lowered, Index, Code, Points, Counts))
        return F.Lowered->Outputs[Index].Name + ": " + *Found;
  auto IsHeld = [](const Output &Out) { return Out.Name == "*held"; };
  if (F.Lowered && F.Result.Assertions.size() == 1 &&
      std::any_of(F.Lowered->Outputs.begin(), F.Lowered->Outputs.end(), IsHeld))
    if (Finding Found = tryAssertion(F, *F.Lowered, Code, Points, Counts))
      return "assertion: " + *Found;
  return std::nullopt;
}

} // namespace

void checkCompiled(const CompiledRun &Run, Tally &Counts) {
  std::string Text;
  if (Finding Failure = readFile(Run.Sidecar, MaxJsonBytes, Text))
    throw std::runtime_error(Run.Sidecar + ": " + *Failure);
  CompiledCode Code;
  for (const std::string &Path : Run.Builds)
    Code.Builds.push_back(Build::open(Path));
  if (!Run.Oracle.empty())
    Code.Oracle = Build::open(Run.Oracle);

  JsonDocument Document(Text);
  for (JsonValue Json : sidecarEntries(Document)) {
    CheckedEntry Entry = checkEntry(Json, upgradeProofs);
    if (Finding Found = tryEntry(Entry, Code, Run.Points, Counts)) {
      ++Counts["faults"];
      std::cout << "FAULT " << Entry.Function.Name << " " << *Found << "\n";
    }
  }
}

} // namespace roundoff
