#include "report/wording/Evidence.h"

#include "certificate/Replay.h"
#include "nlexpr/Cone.h"
#include "report/wording/Figures.h"
#include "report/wording/Recovery.h"
#include "report/wording/Trips.h"
#include "search/explain/Names.h"
#include "sidecar/Assumptions.h"

#include <set>

namespace roundoff {

constexpr size_t MostInputsShown = 32;
constexpr size_t MostContributionsShown = 3;
constexpr double LeastShareShown = 0.05;

static std::string literalSuffix(Type T) {
  return T == Type::floating(Binary32)     ? "f"
         : T == Type::floating(Extended80) ? "L"
         : T == Type::floating(Binary128)  ? "Q"
                                           : "";
}

/// The shortest decimal that a compiler reads as the float \p Value.
static std::string shortestDecimal(const Rational &Value, Format In) {
  // With fewer digits, round numbers such as 100 would get an exponent.
  for (int Digits = 6;; ++Digits) {
    std::string Text = toDecimal(Value, Digits, Direction::Nearest);
    if (round(*parseRational(Text), In) == Value)
      return Text.find_first_of(".e") == std::string::npos ? Text + ".0" : Text;
  }
}

std::string literal(const Rational &Value, Type T) {
  if (T.isBoolean())
    return Value == 0 ? "false" : "true";
  if (T.isInteger())
    return Value.get_str();
  if (round(Value, T.format()) != Value)
    return toDecimal(Value, T.Bits / 3 + 4, Direction::Nearest) + " (exactly " +
           (isDyadic(Value) ? toHexString(Value) : toString(Value)) + ")";
  return shortestDecimal(Value, T.format()) + literalSuffix(T) + " (" +
         toHexString(Value) + literalSuffix(T) + ")";
}

static std::string assignment(const Program &P, const Witness::Value &V) {
  const Input &In = P.Inputs[V.Input];
  std::string Text = In.Name + " = " + literal(V.Ideal, In.ValueType);
  std::optional<Rational> Received = V.Received;
  if (!Received && P.isReal(In))
    Received = round(V.Ideal, In.ValueType.format());
  if (Received && *Received != V.Ideal)
    Text += " received as " + literal(*Received, In.ValueType);
  return Text;
}

std::string witnessInputs(const Program &P, const Witness &W) {
  std::map<InputId, std::vector<Witness::Value>> ByInput;
  for (const Witness::Value &Each : W.Inputs)
    ByInput[Each.Input].push_back(Each);
  if (ByInput.empty())
    return "any input";
  std::string Text;
  size_t Shown = 0;
  for (const auto &[Id, Values] : ByInput) {
    if (Shown == MostInputsShown)
      break;
    Text += Shown++ ? ", " : "";
    Text += Values.size() > 1 ? sequenceText(P, Values)
                              : assignment(P, Values[0]) +
                                    (isReadAnew(P, Id) ? " in every trip" : "");
  }
  if (size_t Rest = ByInput.size() - Shown)
    Text += " and " + counted(Rest, "more input") +
            ", listed in the JSON report and the sidecar";
  return Text;
}

static std::string calleeList(const Program &P,
                              const std::vector<NodeId> &Roots) {
  std::set<std::string> Callees;
  for (NodeId Id : ConeFinder(P).cone(throughLoops(P, Roots)))
    if (P.Nodes[Id].Code == Op::Call)
      Callees.insert(calleeName(P.Nodes[Id]));
  std::string Names;
  for (const std::string &Callee : Callees)
    Names += (Names.empty() ? "" : ", ") + Callee;
  return Names;
}

std::string directionName(Direction Rounding) {
  constexpr const char *Modes[] = {"FE_TONEAREST", "FE_DOWNWARD", "FE_UPWARD",
                                   "FE_TOWARDZERO"};
  return Modes[unsigned(Rounding)];
}

/// Only the machine is run: the ideal values of a long cone cost far more. For
/// a loop, even that may be too long, and a product that can fuse seldom fails
/// to matter.
static bool dependsOnContraction(const Program &P, size_t OutputIndex,
                                 const Witness &W) {
  NodeId Out = P.Outputs[OutputIndex].Value;
  if (!P.Loops.empty()) {
    std::vector<NodeId> Cone = throughLoops(P, {Out});
    return std::any_of(Cone.begin(), Cone.end(), [&](NodeId Id) {
      return P.Nodes[Id].Code == Op::Mul && P.Nodes[Id].Flags & Fusable;
    });
  }
  Evaluator Eval(P, witnessRoots(P, OutputIndex));
  for (const Witness::Value &Each : W.Inputs)
    Eval.setInput(Each.Input, Each.Ideal, Each.Received.value_or(Each.Ideal));
  auto ResultIf = [&](bool Fused) {
    Witness Other = W;
    Other.Fused = Fused;
    Eval.runMachine(witnessMachine(P, Eval.nodes(), Other));
    return Eval.machine(Out);
  };
  MachineValue Fused = ResultIf(true), Unfused = ResultIf(false);
  return Fused.Failure != Unfused.Failure || !(Fused.Number == Unfused.Number);
}

std::vector<std::string> machineConditions(const Program &P,
                                           const std::vector<NodeId> &Roots,
                                           const Witness &W,
                                           const std::string &Subject,
                                           bool DependsOnContraction) {
  std::vector<std::string> Conditions;
  std::string Opening = Subject + " depends on ";
  const std::vector<NodeId> Cone = ConeFinder(P).cone(throughLoops(P, Roots));
  if (std::any_of(Cone.begin(), Cone.end(),
                  [&](NodeId Id) { return P.Nodes[Id].Code == Op::Slack; }))
    Conditions.push_back(Opening + "the operations running in the order in "
                                   "which they are written; fast math may "
                                   "choose another");
  if (DependsOnContraction)
    Conditions.push_back(
        Opening + (W.Fused ? "contraction, with products fused into their "
                             "sums; -ffp-contract=off rules it out"
                           : "contraction not being applied; build with "
                             "-ffp-contract=off to reproduce it"));
  if (W.Rounding != Direction::Nearest)
    Conditions.push_back(Opening + "the rounding direction " +
                         directionName(W.Rounding));
  if (W.Flushed)
    Conditions.push_back(Opening + "a processor that flushes subnormals");
  if (W.EstimateBias != 0)
    Conditions.push_back(Opening + "estimates that are as " +
                         (W.EstimateBias < 0 ? "small" : "large") +
                         " as their makers allow; your processor's may differ");
  if (std::string Callees = calleeList(P, Roots); !Callees.empty())
    Conditions.push_back(Opening + "correctly rounded " + Callees +
                         "; your library's result may differ");
  return Conditions;
}

std::vector<std::string> witnessConditions(const Program &P, size_t OutputIndex,
                                           const Witness &W) {
  return machineConditions(P, {P.Outputs[OutputIndex].Value}, W, "that error",
                           dependsOnContraction(P, OutputIndex, W));
}

std::string describeSource(const Program &P, NodeId Source) {
  const Node &N = P.Nodes[Source];
  if (N.Code == Op::Constant)
    return "the rounding of this constant";
  if (N.Code != Op::Input)
    return "this " + describe(P, Source);
  const Input &In = P.Inputs[N.Payload];
  return In.isUncertain() ? "the uncertainty of '" + In.Name + "'"
                          : "the rounding of '" + In.Name + "' on entry";
}

std::vector<Note> contributionNotes(const Program &P,
                                    const OutputVerdict &Claims) {
  std::vector<Note> Notes, Cancellations;
  std::set<LocationId> Named;
  for (const Contribution &C : Claims.Contributions) {
    if (Notes.size() == MostContributionsShown ||
        (!Notes.empty() && C.Share < LeastShareShown))
      break;
    bool IsMagnified = C.CancelledAt != NoNode;
    Notes.push_back({locationOf(P, C.Source),
                     describeSource(P, C.Source) + " contributes up to " +
                         figure(C.Error, Direction::Up) + " (" +
                         percent(C.Share) + ")" +
                         (IsMagnified ? ", magnified by cancellation" : "")});
    if (IsMagnified && Named.insert(P.Nodes[C.CancelledAt].Where).second)
      Cancellations.push_back(
          {locationOf(P, C.CancelledAt),
           "the cancellation is in " + describeSource(P, C.CancelledAt) +
               (takesBackATerm(P, C.CancelledAt)
                    ? ", which takes back a term that was added, and leaves "
                      "its rounding error"
                    : "; rewrite it so that nearly equal terms do not meet")});
  }
  Notes.insert(Notes.end(), Cancellations.begin(), Cancellations.end());
  return Notes;
}

} // namespace roundoff
