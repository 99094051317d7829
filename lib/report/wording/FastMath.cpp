#include "report/wording/FastMath.h"

#include "nlexpr/Cone.h"
#include "report/wording/Figures.h"

namespace roundoff {

bool costsMuch(const FunctionReport &F, size_t OutputIndex) {
  // Estimates and longer chains alone seldom cost more than this factor.
  constexpr double Usual = 16;
  if (OutputIndex >= std::min(F.StrictBounds.size(), F.Result.Outputs.size()))
    return false;
  const std::optional<double> Strict = F.StrictBounds[OutputIndex];
  const std::optional<double> Fast =
      F.Result.Outputs[OutputIndex].Bounds[Measure::Absolute];
  return Strict && Fast && *Fast > Usual * *Strict;
}

static std::optional<Note> undoneCare(const Program &P, NodeId Output,
                                      const OutputVerdict &Claims) {
  const std::string Remedy =
      "; pass the operands through volatile variables, or compile this "
      "function without fast math";
  for (NodeId Id : ConeFinder(P).cone(throughLoops(P, {Output})))
    if (const Location &Where = locationOf(P, Id);
        Where.Construct == Location::Cancelled)
      return Note{Where, "this " + Where.Callee +
                             " recovers a rounding error, and fast math may "
                             "simplify it to zero" +
                             Remedy};
  for (const Contribution &Each : Claims.Contributions)
    if (const Location &Where = locationOf(P, Each.Source);
        Where.Construct == Location::Rewritten)
      return Note{Where, "the accuracy rests on the order of the operations "
                         "up to this " +
                             Where.Callee + ", which fast math may change" +
                             Remedy};
  return std::nullopt;
}

std::vector<Note> fastMathNotes(const FunctionReport &F, size_t OutputIndex) {
  if (OutputIndex >= F.StrictBounds.size())
    return {};
  const OutputVerdict &Claims = F.Result.Outputs[OutputIndex];
  const std::optional<double> Strict = F.StrictBounds[OutputIndex],
                              Fast = Claims.Bounds[Measure::Absolute];
  if (!Strict || !Fast)
    return {};
  std::vector<Note> Notes = {
      {F.Where, "the absolute bound is " + figure(*Fast, Direction::Up) +
                    " with fast math, and " + figure(*Strict, Direction::Up) +
                    " without it"}};
  if (costsMuch(F, OutputIndex))
    if (std::optional<Note> Place = undoneCare(
            *F.Lowered, F.Lowered->Outputs[OutputIndex].Value, Claims))
      Notes.push_back(std::move(*Place));
  return Notes;
}

std::optional<Note> boundedWithoutFastMath(const FunctionReport &F) {
  if (F.StrictBounds.empty() ||
      std::count(F.StrictBounds.begin(), F.StrictBounds.end(), std::nullopt))
    return std::nullopt;
  const double Most =
      **std::max_element(F.StrictBounds.begin(), F.StrictBounds.end());
  const bool IsOfGrouping =
      F.Result.Reason->Where.Construct == Location::Rewritten;
  return Note{
      F.Where,
      "without fast math, the error is at most " + figure(Most, Direction::Up) +
          "; with it, " +
          (IsOfGrouping
               ? "the operands may be grouped in any way, so scale "
                 "them first"
               : "each use of a value may be computed in its own way, "
                 "so limit an operand with fmin or fmax, not by a test")};
}

} // namespace roundoff
