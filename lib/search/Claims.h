// How a bound or a refusal is entered in a verdict.

#ifndef ROUNDOFF_SEARCH_CLAIMS_H
#define ROUNDOFF_SEARCH_CLAIMS_H

#include "certificate/Verdict.h"

namespace roundoff {

/// A claim has few digits, so that a checker with other arithmetic has room to
/// reach it.
Interval claimFor(Interval Range);
/// The rounding never costs a budget.
double claimFor(double Bound, const std::optional<Rational> &Budget);

/// Keeps the first of the worst reasons.
void refuse(Verdict &Result, Problem Reason);
Problem internalError(const Program &P, const std::string &What);

} // namespace roundoff

#endif
