#include "search/Explainer.h"

#include "search/Claims.h"
#include "search/explain/Digits.h"
#include "search/witness/FailureSearch.h"

namespace roundoff {

void Explainer::raiseAlarm(size_t Index, const Tape &T, const Outcome &Search) {
  raiseAlarm(Index, explainFault(P, T, Search), seedsOf(T, Search.Worst),
             Search.End == Outcome::GaveUp);
}

/// Only the first output without a bound is reported, so only it is searched.
void Explainer::raiseAlarm(size_t Index, Alarm Fault,
                           const std::vector<Box> &Seeds, bool GaveUp) {
  Problem What = std::move(Fault.What);
  NodeId Suspect = Fault.Suspect;
  if (Suspect == NoNode || Result.Reason)
    return refuse(Result, std::move(What));
  std::optional<Witness> At;
  if (Options.SeeksInputs)
    At = searchFailure(P, requestFor(Index, Seeds), Suspect);
  if (!At && What.Kind == Status::Unbounded) {
    bool CanTryHarder = GaveUp && Options.Work != Effort::High;
    What.Notes.push_back(
        {What.Where,
         std::string("no input that fails was found, so this alarm may be "
                     "false; try ") +
             (CanTryHarder ? "effort=high, " : "") +
             "narrower ranges or a ROUNDOFF_ASSUME"});
  }
  refuse(Result, std::move(What));
  if (At)
    Result.Failing = {Index, std::move(*At)};
}

std::optional<Measure>
Explainer::findWitnesses(size_t Index,
                         const ByMeasure<std::vector<Box>> &Seeds) {
  const Output &Out = P.Outputs[Index];
  OutputVerdict &Claims = Result.Outputs[Index];
  std::optional<Measure> Failed;
  for (Measure M : Measures) {
    if (budgetStatus(Out, Claims, M) != Status::Unproved ||
        budgetStatus(Out, Claims) == Status::Violated)
      continue;
    Failed = M;
    findWitness(Index, M, Seeds[M]);
  }
  if (!Options.WantWitness || Failed)
    return Failed;
  // Against a reference, it is the budget's measure that people quote.
  Measure By = Measure::Absolute;
  for (Measure M : Measures)
    By = Out.hasReference() && Out.Budgets[M] ? M : By;
  findWitness(Index, By, Seeds[By]);
  return Failed;
}

void Explainer::explain(size_t Index, const Tape &T,
                        const ByMeasure<std::vector<Cell>> &Worst) {
  const Output &Out = P.Outputs[Index];
  OutputVerdict &Claims = Result.Outputs[Index];
  ByMeasure<std::vector<Box>> Seeds;
  for (Measure M : Measures)
    if (Options.WantWitness || budgetStatus(Out, Claims, M) == Status::Unproved)
      Seeds[M] = seedsOf(T, Worst[M]);
  std::optional<Measure> Failed = findWitnesses(Index, Seeds);
  bool SaysNothing = budgetStatus(Out, Claims) == Status::Bounded &&
                     guaranteesNoDigit(P, Out, Claims);
  bool Jumps = Claims.Other && !P.StableBranches;
  if (!Failed && !SaysNothing && !Jumps && !Options.WantContributions)
    return;
  Measure By = Failed.value_or(Measure::Absolute);
  Claims.Contributions =
      contributions(P, Index, T, Worst[By].front(), By, Claims);
}

std::vector<Box> Explainer::seedsOf(const Tape &T,
                                    const std::vector<Cell> &Worst) const {
  std::vector<Box> Seeds;
  for (const Cell &C : Worst) {
    Box &Seed = Seeds.emplace_back(P.Inputs.size(), Interval::entire());
    for (size_t Slot = 0; Slot < T.Inputs.size(); ++Slot)
      Seed[T.Inputs[Slot].Id] = C.Ranges[Slot];
  }
  return Seeds;
}

WitnessRequest Explainer::requestFor(size_t Index,
                                     const std::vector<Box> &Seeds) const {
  WitnessRequest Request = {Index};
  Request.Work = Options.Work;
  Request.Seeds = Seeds;
  return Request;
}

void Explainer::findWitness(size_t Index, Measure M,
                            const std::vector<Box> &Seeds) {
  if (!Options.SeeksInputs)
    return;
  OutputVerdict &Claims = Result.Outputs[Index];
  WitnessRequest Request = requestFor(Index, Seeds);
  Request.By = M;
  Request.Budget = P.Outputs[Index].Budgets[M];
  Request.Bound = Claims.Bounds[M].value_or(Infinity);
  Request.Searches = P.Outputs.size();
  keepWitness(Request);
  auto Load = [](const WitnessRequest &Of) {
    return Of.Bound / (Of.Budget ? Of.Budget->get_d() : 1);
  };
  if (!Leading || Load(Request) > Load(*Leading))
    Leading = std::move(Request);
}

void Explainer::strengthenLeadingWitness() {
  if (!Leading)
    return;
  size_t Shared = witnessSteps(*Leading);
  Leading->Searches = 1;
  if (witnessSteps(*Leading) > Shared)
    keepWitness(*Leading);
}

void Explainer::keepWitness(const WitnessRequest &Request) {
  OutputVerdict &Claims = Result.Outputs[Request.OutputIndex];
  std::optional<Witness> Found = searchWitness(P, Request);
  if (!Found)
    return;
  for (Measure Other : Measures)
    if (Found->Errors[Other].value_or(0) >
        Claims.Bounds[Other].value_or(Infinity))
      refuse(Result, internalError(P, "an input errs by more than the bound"));
  // A witness that breaks a budget is never given up for one in another
  // measure.
  const Output &Out = P.Outputs[Request.OutputIndex];
  bool Stays = Claims.Worst &&
               (Claims.Worst->Errors[Request.By] > Found->Errors[Request.By] ||
                (budgetStatus(Out, Claims) == Status::Violated &&
                 budgetStatus(Out, Claims, Request.By) != Status::Violated));
  if (!Stays)
    Claims.Worst = std::move(Found);
}

} // namespace roundoff
