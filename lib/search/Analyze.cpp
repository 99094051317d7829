#include "search/Analyze.h"

#include "certificate/Derivation.h"
#include "model/Invariant.h"
#include "search/Claims.h"
#include "search/Explainer.h"
#include "search/Tuning.h"
#include "search/bound/Feasibility.h"
#include "search/bound/OtherRuns.h"
#include "search/bound/Parts.h"
#include "search/bound/Precedent.h"
#include "search/bound/Strategy.h"
#include "search/loop/AnalyzeLoops.h"
#include "search/sos/SosSetup.h"
#include "search/sos/SosStrategy.h"
#include "search/taylor/Prove.h"
#include "search/trips/Evidence.h"

#include <cmath>

namespace roundoff {

namespace {

/// So many outputs each get the full effort; more share it.
constexpr size_t OutputsAtFullEffort = 4;
/// Outputs that share a scale, as in a softmax, each need all of the program.
/// Once so many in a row have gained no more than this factor over the shared
/// pass with its relations, those that look like them rest on it.
constexpr size_t OutputsToTrustSharedPass = 2;
constexpr double NegligibleGain = 1.05;

class Analysis {
public:
  Analysis(const Program &P, const SearchOptions &Options, Hints Given)
      : P(P), Options(Options), Hint(std::move(Given)), Tapes(P, Hint),
        MaxSteps(stepsFor(Options.Work) * OutputsAtFullEffort /
                 std::max(P.Outputs.size(), OutputsAtFullEffort)),
        ConeAllowance(4 * P.Nodes.size() + 2 * stepsFor(Options.Work)) {}

  Verdict run() {
    checkPreconditions();
    Result.Outputs.resize(P.Outputs.size());
    for (size_t Index = 0; Index < P.Outputs.size() && !isInvalid(); ++Index)
      analyzeOutput(Index);
    for (size_t Index = 0; Index < P.Assertions.size() && !isInvalid(); ++Index)
      analyzeAssertion(Index);
    Why.strengthenLeadingWitness();
    Result.Kind = Result.Reason ? Result.Reason->Kind : statusOf(P, Result);
    if (Result.Reason &&
        (Result.Kind != Status::Unbounded || hasUndefinedNode(P))) {
      Result.Outputs.clear();
      Result.Assertions.clear();
    }
    Result.Hint = std::move(Hint);
    return std::move(Result);
  }

private:
  bool isInvalid() const {
    return Result.Reason && Result.Reason->Kind == Status::Invalid;
  }

  void refuseAsEmpty(const Tape &T) {
    refuseAsEmpty(
        T.Preconditions.empty() ? 0 : T.Nodes[T.Preconditions.back()].Where);
  }

  void refuseAsEmpty(LocationId Where) {
    refuse(Result, {Status::Invalid, P.Locations[Where],
                    "no input meets both the ranges and the preconditions"});
  }

  void checkPreconditions() {
    std::vector<Tape> Groups = Tapes.forPreconditions();
    for (const Tape &T : Groups) {
      size_t Steps = stepsFor(Options.Work) / Groups.size();
      Feasibility Found = decidePreconditions(T, Steps / 8);
      if (Found == Feasibility::Unsatisfiable ||
          (Found == Feasibility::Unknown &&
           refutePreconditions(T, Options, Steps)))
        return refuseAsEmpty(T);
    }
  }

  void claim(size_t Index, Measure M, const CellBound &Proved) {
    OutputVerdict &Claims = Result.Outputs[Index];
    const Output &Out = P.Outputs[Index];
    double Bound = Proved.Errors[M];
    // An integer that is off by at most 1 should not be said to err by 1.1.
    bool IsCount =
        !P.Nodes[Out.Value].ResultType.isFloat() && Bound == std::floor(Bound);
    Claims.Bounds[M] = IsCount ? Bound : claimFor(Bound, Out.Budgets[M]);
    if (M == Measure::Absolute)
      Claims.Range = claimFor(Proved.range());
  }

  const CellBound &forward(size_t Index) {
    if (Forward.empty())
      Forward = deriveForward(Tapes);
    return Forward.at(P.Outputs[Index].Value);
  }

  /// Cones that overlap much would cost the square of the program's size.
  bool claimByForwardPass(size_t Index) {
    const CellBound &Proved = forward(Index);
    if (Proved.range().isEmpty() ||
        Proved.Errors[Measure::Absolute] == Infinity)
      return Result.Reason.has_value();
    for (Measure M : Measures)
      if ((M == Measure::Absolute || P.Outputs[Index].Budgets[M]) &&
          Proved.Errors[M] < Infinity)
        claim(Index, M, Proved);
    return true;
  }

  Derivation check(const Tape &T, const Proof &Evidence) {
    if (Evidence.Parts.empty())
      return derive(T, {T.box()}, Evidence, CheckerWork);
    std::optional<Tape> Rest = tapeWithParts(Tapes, {T.Origin[T.Outputs[0]]},
                                             Evidence.Parts, CheckerWork);
    return Rest ? derive(*Rest, {Rest->box()}, Evidence, CheckerWork)
                : Derivation{"a part has no bound"};
  }

  Outcome search(const Tape &T, const Goal &Aim) {
    // Witnesses and contributions start from an output's own worst cells.
    bool Reuses = P.Outputs.size() > 2 * OutputsAtFullEffort &&
                  !Options.WantWitness && !Options.WantContributions;
    if (std::optional<Outcome> Reused = Earlier.tryOn(T, Aim))
      return std::move(*Reused);
    Outcome Found =
        improveByParts(Tapes, T, Aim, Options, prove(T, Aim, Options));
    if (Reuses)
      Earlier.note(T, Aim, Found);
    return Found;
  }

  Outcome bound(size_t Index, const Tape &T, Measure M) {
    const Output &Out = P.Outputs[Index];
    Goal Aim;
    Aim.By = M;
    Aim.MaxSteps = MaxSteps;
    if (Out.Budgets[M])
      Aim.Budget = enclose(*Out.Budgets[M]).lo();
    Outcome Search = search(T, Aim);
    if (Search.End != Outcome::Met && wantsSharedPass(T, MaxSteps) &&
        !forward(Index).range().isEmpty() &&
        forward(Index).Errors[M] < Search.Bound) {
      claim(Index, M, forward(Index));
      Search.Bound = forward(Index).Errors[M];
      return Search;
    }
    if (Search.Worst.empty() || Search.Bound == Infinity)
      return Search;
    Derivation Checked = check(T, Search.Evidence);
    if (!Checked.Defect && Checked.Bound.range().isEmpty()) {
      Search.Worst.clear();
    } else if (Checked.Defect || Checked.Bound.Errors[M] == Infinity) {
      refuse(Result, internalError(
                         P, Checked.Defect.value_or("a proof gives no bound")));
    } else {
      claim(Index, M, Checked.Bound);
      Result.Outputs[Index].Proofs[M] = std::move(Search.Evidence);
    }
    return Search;
  }

  void compareWithSharedPass(size_t Index, const Outcome &Search) {
    bool Ties = P.Outputs.size() > 2 * OutputsAtFullEffort &&
                Search.Evidence.Use.Relational &&
                forward(Index).Errors[Measure::Absolute] <=
                    NegligibleGain * Search.Bound;
    TiesInARow = Ties ? TiesInARow + 1 : 0;
    LastTie = Search.Bound;
  }

  bool looksLikeTheLast(size_t Index) {
    if (TiesInARow < OutputsToTrustSharedPass)
      return false;
    const ByMeasure<double> &Shared = forward(Index).Errors;
    for (Measure M : Measures)
      if (const auto &Budget = P.Outputs[Index].Budgets[M];
          Budget && !(Shared[M] <= enclose(*Budget).lo()))
        return false;
    double Error = Shared[Measure::Absolute];
    return Error <= NegligibleGain * NegligibleGain * LastTie &&
           LastTie <= NegligibleGain * Error;
  }

  /// \p Search is over the runs of \p T that the program is not about.
  void claimOtherRuns(size_t Index, Tape &T, Outcome Search) {
    T.IsStable = !P.StableBranches;
    Derivation Checked = derive(T, {T.box()}, Search.Evidence, CheckerWork);
    T.IsStable = P.StableBranches;
    double Bound = Checked.Bound.Errors[Measure::Absolute];
    if (!Checked.Defect && !Checked.IsVacuous && Bound < Infinity)
      Result.Outputs[Index].Other = {claimFor(Bound, std::nullopt),
                                     std::move(Search.Evidence)};
    else if (P.StableBranches)
      refuse(Result, internalError(P, "a proof gives no bound"));
  }

  /// Domains are checked on all runs, whichever the bound is about.
  bool isDefinedWhenUnstable(size_t Index) {
    Tape T = Tapes.forOutput(Index);
    Outcome Search = boundAllRuns(T, MaxSteps, Options);
    T.IsStable = false;
    if (Search.Worst.empty())
      refuseAsEmpty(T);
    else if (Search.Bound == Infinity)
      Why.raiseAlarm(Index, T, Search);
    else
      claimOtherRuns(Index, T, std::move(Search));
    return Result.Outputs[Index].Other.has_value();
  }

  void analyzeOutput(size_t Index) {
    if (Options.OnOutput)
      Options.OnOutput(Index, P.Outputs.size());
    if (P.Outputs[Index].hasReference())
      return analyzeDistance(Index);
    if (P.StableBranches && !isDefinedWhenUnstable(Index))
      return;
    if ((ConeWork > ConeAllowance || looksLikeTheLast(Index)) &&
        !P.Outputs[Index].Period && claimByForwardPass(Index))
      return;
    const Output &Out = P.Outputs[Index];
    Tape T = Tapes.forOutput(Index);
    ConeWork += T.Nodes.size();
    ByMeasure<std::vector<Cell>> Worst;
    bool Jumps = false;
    for (Measure M : Measures) {
      if (M != Measure::Absolute && !Out.Budgets[M])
        continue;
      Outcome Search = bound(Index, T, M);
      if (Search.Worst.empty())
        return refuseAsEmpty(T);
      if (M == Measure::Absolute && Search.Bound == Infinity)
        return Why.raiseAlarm(Index, T, Search);
      if (M == Measure::Absolute)
        compareWithSharedPass(Index, Search);
      Jumps |= M == Measure::Absolute && isSwampedByJump(T, Search);
      if (M == Measure::Absolute && Jumps)
        if (auto Stable = boundStableRuns(T, Search, MaxSteps, Options))
          claimOtherRuns(Index, T, std::move(*Stable));
      Worst[M] = std::move(Search.Worst);
    }
    // A jump by the period adds nothing.
    T.IsStable |= Out.Period && !Jumps;
    Why.explain(Index, T, Worst);
  }

  void analyzeDistance(size_t Index) {
    taylor::DistanceOutcome Search =
        taylor::boundDistance(P, Tapes, Index, Options.Work, CheckerWork);
    if (Search.Fault)
      return Why.raiseAlarm(Index, std::move(*Search.Fault),
                            Search.Worst[Measure::Absolute], Search.GaveUp);
    if (Search.Proved.range().isEmpty())
      return refuseAsEmpty(0);
    for (Measure M : Measures)
      if ((M == Measure::Absolute || P.Outputs[Index].Budgets[M]) &&
          Search.Proved.Errors[M] < Infinity)
        claim(Index, M, Search.Proved);
    OutputVerdict &Claims = Result.Outputs[Index];
    Claims.FromReference = std::move(Search.Found);
    if (Why.findWitnesses(Index, Search.Worst) || Options.WantContributions)
      Claims.Contributions = std::move(Search.Contributions);
  }

  void analyzeAssertion(size_t Index) {
    auto [Claims, Refusal] =
        taylor::decideAssertion(P, Tapes, Index, Options.Work, CheckerWork);
    Result.Assertions.push_back(std::move(Claims));
    if (Refusal)
      refuse(Result, std::move(*Refusal));
  }

  const Program &P;
  const SearchOptions &Options;
  Hints Hint;
  TapeMaker Tapes;
  size_t MaxSteps, ConeAllowance, ConeWork = 0, TiesInARow = 0;
  double LastTie = 0;
  Precedent Earlier;
  WorkLimit CheckerWork = WorkLimit(MaxCheckWork);
  std::map<NodeId, CellBound> Forward;
  Verdict Result;
  Explainer Why = Explainer(P, Options, Result);
};

} // namespace

Verdict analyze(const Program &P, const SearchOptions &Options) {
  UpwardScope Upward;
  try {
    Hints Hint = chooseHints(P);
    if (P.Loops.empty())
      return Analysis(P, Options, Hint).run();
    Verdict Result = loop::analyzeLoops(
        P, Options, Hint, [&](const Program &Straight, SearchOptions Own) {
          Own.SeeksInputs = false;
          return Analysis(Straight, Own, Hint).run();
        });
    trips::addRuns(P, Options, Result);
    return Result;
  } catch (const BrokenInvariant &Broken) {
    return {Status::Unsupported, internalError(P, Broken.what()), {}};
  }
}

std::vector<std::string> unmetOptions(const SearchOptions &Options) {
  if (Options.Order <= MaxSosOrder || Options.By == Method::Interval)
    return {};
  return {"order=" + std::to_string(Options.Order) + " is lowered to " +
          std::to_string(MaxSosOrder) +
          ", the highest order that a certificate can hold"};
}

} // namespace roundoff
