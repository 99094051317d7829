// Adds to a verdict what shows why a bound is large or missing: witnesses,
// contributions, and an input that fails. Needs an UpwardScope.

#ifndef ROUNDOFF_SEARCH_EXPLAINER_H
#define ROUNDOFF_SEARCH_EXPLAINER_H

#include "search/Options.h"
#include "search/explain/Explanation.h"
#include "search/witness/WitnessSearch.h"

namespace roundoff {

class Explainer {
public:
  Explainer(const Program &P, const SearchOptions &Options, Verdict &Result)
      : P(P), Options(Options), Result(Result) {}

  /// These refuse the function, for an output without a bound.
  void raiseAlarm(size_t Index, const Tape &T, const Outcome &Search);
  void raiseAlarm(size_t Index, Alarm Fault, const std::vector<Box> &Seeds,
                  bool GaveUp);

  /// For an output whose bounds have been claimed.
  void explain(size_t Index, const Tape &T,
               const ByMeasure<std::vector<Cell>> &Worst);
  /// Gives the measure of the last budget that fails, if one does.
  std::optional<Measure>
  findWitnesses(size_t Index, const ByMeasure<std::vector<Box>> &Seeds);
  /// Many outputs share the effort, but the one that a report shows first gets
  /// a full search of its own.
  void strengthenLeadingWitness();

private:
  std::vector<Box> seedsOf(const Tape &T, const std::vector<Cell> &Worst) const;
  WitnessRequest requestFor(size_t Index, const std::vector<Box> &Seeds) const;
  void findWitness(size_t Index, Measure M, const std::vector<Box> &Seeds);
  void keepWitness(const WitnessRequest &Request);

  const Program &P;
  const SearchOptions &Options;
  Verdict &Result;
  /// The search for the output that stands worst against its budget.
  std::optional<WitnessRequest> Leading;
};

} // namespace roundoff

#endif
