#include "coq/Export.h"

#include "coq/Certificate.h"
#include "coq/OneTrip.h"
#include "coq/Rules.h"
#include "coq/Spelling.h"
#include "coq/Statement.h"
#include "coq/Theorem.h"
#include "model/Invariant.h"
#include "nlexpr/Extensions.h"

namespace roundoff {

namespace {

CoqFile refusal(std::string Reason) { return {"", std::move(Reason)}; }

/// The certificate and the theorem for one bound.
CoqFile exportBound(const std::string &Name, const Program &P,
                    const coq::Graph &G, const coq::Statement &Source,
                    coq::Claim Goal) {
  UpwardScope Upward;
  if (std::optional<std::string> Rule = coq::restrictToProvedRules(P, Goal))
    return refusal("Coq does not cover " + *Rule);
  TapeMaker Tapes(P, Goal.Hint);
  CoqFile Evidence = coq::writeCertificate(
      G, Source, Tapes.forOutput(Goal.Output), Goal.Evidence);
  if (!Evidence.Refusal.empty())
    return Evidence;
  return {"\nDefinition " + Name + coq::suffixOf(Goal.By) +
              "_certificate : certificate :=\n" + Evidence.Text + ".\n\n" +
              coq::writeTheorem(Name, G, Goal.By, Goal.Bound),
          ""};
}

/// Why Coq's rules for loops fall short.
std::string shortfall(const Program &P, const loop::Proof &Invariant,
                      const Hints &Given, const char *Obstacle) {
  if (!P.Preconditions.empty())
    return "preconditions in a function with a loop";
  if (auto Rule = coq::unprovedLoopRule(P, Invariant, Given))
    return *Rule;
  return Obstacle
             ? Obstacle
             : "the rules for what is not linear in a function with a loop";
}

/// The statement, the certificate and the theorem for a bound over all trips.
CoqFile exportLoop(const std::string &Name, const Program &P, NodeId Output,
                   const Verdict &All, const loop::Proof &Invariant,
                   const std::optional<Proof> &Afterwards, double Bound) {
  coq::OneTrip Trip = coq::oneTripOf(P, Output);
  if (!Trip.Uncovered.empty())
    return refusal("Coq does not cover " + Trip.Uncovered);
  coq::Graph G = coq::makeGraph(Trip.Body, Trip.Output, Trip.Repeats);
  if (!G.Refusal.empty())
    return refusal(G.Refusal);
  UpwardScope Upward;
  auto [Found, Obstacle] =
      coq::findInduction(Trip, Invariant, All.Hint, Bound,
                         Afterwards ? Afterwards->Steps : std::vector<Step>());
  std::optional<coq::Statement> Source = coq::writeStatement(G);
  if (!Found || !Source)
    return refusal("Coq does not cover " +
                   shortfall(P, Invariant, All.Hint, Obstacle));
  return {"Definition " + Name + "_loop : loop :=\n" + Source->Text +
              "\nDefinition " + Name + "_certificate : loop_certificate :=\n" +
              coq::writeLoopCertificate(G, *Source, *Found) + ".\n\n" +
              coq::writeLoopTheorem(Name, G, Bound),
          ""};
}

/// \p Shown is \p P as its statement has it.
CoqFile exportOutput(const std::string &Name, const Program &P,
                     const Program &Shown, size_t Index,
                     const Verdict &All) try {
  const OutputVerdict &Claims = All.Outputs[Index];
  const Output &Out = P.Outputs[Index];
  if (Out.Period || P.StableBranches)
    return refusal("Coq does not cover periods and stable branches");
  const std::optional<double> &Absolute = Claims.Bounds[Measure::Absolute];
  if (!Absolute)
    return refusal("'" + Out.Name + "' has no bound to prove");
  if (!P.Nodes[Out.Value].ResultType.isFloat())
    return refusal("Coq does not cover outputs that are integers or booleans");
  if (coq::usesLoop(P, Out.Value)) {
    if (!All.Invariant)
      return refusal("its loop has no invariant");
    if (Claims.Bounds[Measure::Relative] || Claims.Bounds[Measure::Ulp])
      return refusal("Coq does not cover relative and ULP bounds of loops");
    return exportLoop(Name, P, Out.Value, All, *All.Invariant,
                      Claims.Proofs[Measure::Absolute], *Absolute);
  }
  coq::Graph G = coq::makeGraph(Shown, Out.Value);
  if (!G.Refusal.empty())
    return refusal(G.Refusal);
  std::optional<coq::Statement> Source = coq::writeStatement(G);
  if (!Source)
    return refusal("Coq does not cover so long a precondition");
  std::string Text =
      "Definition " + Name + "_program : program :=\n" + Source->Text;
  for (Measure By : Measures) {
    const std::optional<double> &Bound = Claims.Bounds[By];
    const std::optional<Proof> &Evidence = Claims.Proofs[By];
    if (!Bound)
      continue;
    if (!Evidence)
      return refusal("Coq does not cover proofs that track affine forms");
    CoqFile Part = exportBound(Name, P, G, *Source,
                               {Index, By, *Bound, *Evidence, All.Hint});
    if (!Part.Refusal.empty())
      return Part;
    Text += Part.Text;
  }
  return {Text, ""};
} catch (const BrokenInvariant &Broken) {
  return refusal(std::string("internal error: ") + Broken.what());
}

} // namespace

CoqFile exportCoq(std::string_view FunctionName, const Program &P,
                  const Verdict &Claims) {
  Program Shown = P;
  Shown.Loops.clear();
  if (std::optional<std::string> Extension = findExtension(Shown))
    return refusal("Coq does not cover " + *Extension);
  if (P.Outputs.empty() || Claims.Outputs.size() != P.Outputs.size())
    return refusal("there is no bound to prove");
  std::string Function(FunctionName);
  std::string Text =
      coq::comment("The roundoff error of " + Function) +
      "\n(* Compare each program with the source. Certificates need no trust. "
      "*)\n\nFrom Roundoff Require Import " +
      (P.Loops.empty() ? "Checker.\nImport Syntax.\n"
                       : "LoopChecker.\nImport LoopSyntax.\n");
  coq::Namer Names;
  Shown = coq::withExtrema(std::move(Shown));
  for (size_t K = 0; K < P.Outputs.size(); ++K) {
    const Output &Out = P.Outputs[K];
    std::string Name = Names.fresh(
        P.Outputs.size() == 1 ? Function : Function + '_' + Out.Name);
    // No later output may take the names of this one's other theorems.
    for (Measure By : {Measure::Relative, Measure::Ulp})
      Names.fresh(Name + coq::suffixOf(By));
    CoqFile Part = exportOutput(Name, P, Shown, K, Claims);
    if (!Part.Refusal.empty())
      return Part;
    Text += '\n' + coq::comment("The output " + Out.Name) + '\n' + Part.Text;
  }
  return {Text, ""};
}

} // namespace roundoff
