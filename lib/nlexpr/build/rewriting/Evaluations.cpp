// The part of Algebra that covers all the evaluations of a form by one node.

#include "nlexpr/build/rewriting/Algebra.h"

#include <utility>

namespace roundoff::rewriting {

namespace {

/// An error this many times smaller than a rounding is counted as part of one.
constexpr double Negligible = 0x1p-20;
/// Room for the errors of an intermediate result, and for a divisor so large
/// that the estimate of its reciprocal is flushed.
constexpr double Headroom = 8;

/// The roundings of a term in additions. Factoring x + x y as x (1 + y) takes x
/// through one more.
double additions(const Form &F) {
  return F.Sums == 0 ? 0 : F.Sums + F.Borrowed + F.HasProduct;
}

} // namespace

NodeId Algebra::rounded(NodeId Exact, uint8_t Flags) {
  Node N = Out[Exact];
  N.Flags = Flags | (IsDirected ? AnyDirection : 0);
  return Out.copy(N);
}

NodeId Algebra::plain(const Form &F) {
  if (F.Plain != NoNode)
    return F.Plain;
  // Each use may fuse in its own way. A leaf may be an exact product too, and
  // is then the float that it stands for.
  Node Sum = Out[F.Exact];
  for (unsigned K = 0; K < 2; ++K)
    if (const Node &Term = Out[Sum.Operands[K]];
        Term.Code == Op::Mul && Term.Flags & Unrounded)
      Sum.Operands[K] = rounded(Sum.Operands[K], Fusable);
  Sum.Flags = IsDirected ? AnyDirection : 0;
  return Out.copy(Sum);
}

/// u / (1 - k u), or infinity.
double Algebra::unit(const Form &F, double Roundings) const {
  const double Unit = powerOfTwoUp(int(IsDirected) - F.In.Precision);
  const double Total = mulUp(Roundings, Unit);
  return Total > 0.5 ? Infinity : divUp(Unit, subDown(1, Total));
}

NodeId Algebra::spread(const Form &F) {
  if (F.Spread != NoNode)
    return F.Spread;
  if (F.Weighted == NoNode)
    return Out.scaled(additions(F) + F.Steps, size(F));
  return Out.plus(Out.scaled(additions(F), size(F)), F.Weighted);
}

/// A flush loses at most the least normal number, times the factors that are
/// still to come. Its term is then gone, so only a sum or an estimate can add a
/// second loss. Under a root, the loss is the root of that.
NodeId Algebra::underflow(const Form &F) {
  const Type T = Out.typeOf(F.Exact);
  const int Exponent =
      std::max(F.In.normalExponent(), Binary64.normalExponent());
  const int Least = -(-Exponent >> std::min(F.Roots, MostRoots));
  // Gradual underflow loses u times as much, though in each operation.
  const double Losses =
      mulUp((F.Sums ? 2 : 1) * (1 + 2.0 * F.Estimates),
            addUp(1, mulUp(F.Steps + additions(F), unit(F, 0))));
  const double Loss = mulUp(powerOfTwoUp(Least), Losses);
  const NodeId Peak = peak(F), Size = size(F);
  const double Most = Out.range(Peak).hi();
  if (Size != NoNode &&
      mulUp(Loss, Most) <=
          mulDown(Out.range(Size).mig(),
                  mulDown(Negligible, powerOfTwoUp(-F.In.Precision))))
    return NoNode;
  // A constant spares the analysis those nodes.
  if (Most <= powerOfTwoUp(-Least / 4))
    return Out.slack(mulUp(Loss, Most), T);
  return Out.times(Out.slack(Loss, T), Peak);
}

/// Zero, or a fault if \p Largest may overflow.
NodeId Algebra::overflow(NodeId Largest, Format In) {
  if (Largest == NoNode ||
      mulUp(Out.range(Largest).hi(), Headroom) < In.largest())
    return NoNode;
  const Type T = Out.typeOf(Largest);
  const NodeId Test = Out.converted(Out.scaled(Headroom, Largest),
                                    Type::floating(In), /*IsRounded=*/true);
  return Out.times(Out.slack(0, T), Out.converted(Test, T));
}

NodeId Algebra::beyondCarriedPeak(const Form &F) {
  const NodeId Largest = Out.plus(peak(F), F.Divisors);
  return overflow(
      Out.scaled(F.In.largest() / Headroom / carriedPeak(F.In), Largest), F.In);
}

Form Algebra::settled(Form F) {
  const std::optional<Form::Chain> Far = std::exchange(F.Far, std::nullopt);
  if (!Far || Far->Size == NoNode)
    return F;
  const Type T = Out.typeOf(F.Exact);
  const double Unit = unit(F, Far->Sums);
  Out.atRewritten(Node(Out[F.Exact]));
  const NodeId Error =
      Unit == Infinity
          ? Out.refusal(T, "fast math may reorder this sum, which is too long "
                           "for its type; use a wider one")
          : Out.plus(Out.times(Out.slack(mulUp(Unit, Far->Sums), T), Far->Size),
                     overflow(Far->Size, F.In));
  Node Sum = Out[Out.plus(F.Exact, Error)];
  Sum.Where = Out[F.Exact].Where;
  F.Exact = Out.copy(Sum);
  return F;
}

NodeId Algebra::value(const Form &Given, Demand Wanted) {
  if (Given.Shape == Form::Leaf ||
      (Given.Shape != Form::General && Wanted.IsWhole))
    return plain(Given);
  const Form F = settled(Given);
  const Type T = Out.typeOf(F.Exact);
  Out.atRewritten(Node(Out[Given.Exact]));
  const double Extra = Wanted.Extra + Negligible;
  const double Roundings = additions(F) + F.Steps + Extra;
  const double Unit = unit(F, Roundings);
  if (Unit == Infinity)
    return Out.refusal(T, "fast math may reorder these operations, which are "
                          "too many for their type; use a wider one");
  NodeId Value = F.Exact;
  if (F.Weighted != NoNode || F.Spread != NoNode) {
    const NodeId Bound = Out.plus(spread(F), Out.scaled(Wanted.Extra, size(F)));
    const NodeId Slack = Out.slack(mulUp(Unit, 1 + 2 * Negligible), T);
    Value = Out.plus(Value, Out.times(Slack, Bound));
  } else if (const NodeId Slack = Out.slack(mulUp(Unit, Roundings), T);
             F.Size == NoNode) {
    // As a factor, it lets a guard on this value narrow the exact one.
    Value = Out.times(Value, Out.plus(Out.atLeast(1, T), Slack));
  } else {
    Value = Out.plus(Value, Out.times(Slack, F.Size));
  }
  Value = Out.plus(Value, underflow(F));
  for (NodeId Largest :
       {F.Peak,
        F.DividesByRoot ? Out.times(F.Divisors, F.Divisors) : F.Divisors})
    Value = Out.plus(Value, overflow(Largest, F.In));
  const Interval Range = Out.range(Value);
  if (Wanted.KeepsSign && (F.Sign > 0   ? Range.lo() < 0
                           : F.Sign < 0 ? Range.hi() > 0
                                        : false))
    Value = Out.exact(F.Sign > 0 ? Op::Max : Op::Min, Value, Out.atLeast(0, T));
  return Value;
}

/// Near the threshold, the constant on the other side is no larger than the
/// form's size. Each operation that moves there rounds at most twice.
NodeId Algebra::blur(const Form &F) {
  constexpr double Evaluations = 3;
  const Type T = Out.typeOf(F.Exact);
  Out.atRewritten(Node(Out[F.Exact]));
  const double Roundings = additions(F) + F.Steps + (F.Far ? F.Far->Sums : 0);
  const double Unit = unit(F, Evaluations * Roundings);
  if (Unit == Infinity)
    return Out.refusal(T, "fast math may reorder these operations, which are "
                          "too many for their type; use a wider one");
  NodeId Bound = Out.plus(spread(F), F.Behind);
  if (F.Far)
    Bound = Out.plus(Bound, Out.scaled(F.Far->Sums, F.Far->Size));
  return Out.plus(Out.times(Out.slack(mulUp(Evaluations, Unit), T), Bound),
                  Out.scaled(2, underflow(F)));
}

} // namespace roundoff::rewriting
