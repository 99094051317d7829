#include "search/Claims.h"

namespace roundoff {

namespace {

constexpr Format ClaimFormat = {24, 11};

} // namespace

Interval claimFor(Interval Range) {
  Interval Short(round(Range.lo(), ClaimFormat, Direction::Down),
                 round(Range.hi(), ClaimFormat, Direction::Up));
  return Short.isFinite() ? Short : Range;
}

double claimFor(double Bound, const std::optional<Rational> &Budget) {
  double Short = round(Bound * (1 + 0x1p-24), ClaimFormat, Direction::Up);
  if (Budget && Bound <= *Budget)
    return std::min(Short, enclose(*Budget).lo());
  return Short < Infinity ? Short : Bound;
}

void refuse(Verdict &Result, Problem Reason) {
  if (Result.Reason &&
      worse(Reason.Kind, Result.Reason->Kind) == Result.Reason->Kind)
    return;
  Result.Reason = std::move(Reason);
  Result.Failing.reset();
}

Problem internalError(const Program &P, const std::string &What) {
  return {Status::Unsupported, P.Locations[0],
          "internal error: " + What + "; please report this function"};
}

} // namespace roundoff
