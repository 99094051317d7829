// The forms of library calls, which may be narrowed or become arithmetic.

#include "nlexpr/build/Accuracy.h"
#include "nlexpr/build/rewriting/Restater.h"

namespace roundoff::rewriting {

namespace {

/// The largest exponent for which the factors of a base are followed.
constexpr int MostExpanded = 32;

struct PowerFacts {
  bool IsWhole, IsBaseFixed;
  /// How many factors may move into the exponent.
  double Merged;
};

/// The roundings that a power may gain as a chain of products and roots, as an
/// exponential, or with factors moved into its exponent.
double powerSteps(Interval Base, Interval Exponent, PowerFacts Known,
                  Format In) {
  const auto [IsWhole, IsBaseFixed, Merged] = Known;
  // One product for each unit of the exponent, and a reciprocal.
  const double Products =
      addUp(Exponent.mag(), Exponent.lo() < 0 ? QuotientSteps : 0);
  if (IsWhole && !IsBaseFixed)
    return Products;
  // An error of (m + 1) u (|y| + m) in the exponent y moves the logarithm of
  // the result by |ln x| times that. GCC takes up to five roots, each of the
  // last.
  const double Least = powerOfTwoUp(std::max(In.minExponent(), -1074));
  const Interval Size = tighten(Interval(Least, In.largest()), abs(Base));
  const double Logarithm = enclose(Function::Log, Size)->mag();
  return addUp(
      addUp(Products, IsWhole ? 0 : 8 * RootSteps),
      mulUp(mulUp(Merged + 1, addUp(Exponent.mag(), Merged)), Logarithm));
}

} // namespace

/// The accuracy of the call \p N in the format \p In.
std::optional<double> Restater::ulpsOf(const Node &N, Format In) const {
  const double Own = enclose(Code.program().Constants[N.Payload]).hi();
  if (!Tools.Library || In.Precision == N.ResultType.format().Precision)
    return Own;
  for (Accuracy Each :
       accuracyOf(*Tools.Library, N.Callee, In, (N.Flags & AnyDirection) != 0))
    if (Out.range(N.Operands[N.arity() - 1]).mag() <= Each.Limit)
      return std::max(Own, double(Each.Ulps));
  return std::nullopt;
}

/// Once a power is multiplied out, the factors and divisors of its base may
/// meet those around it.
void Restater::addFactors(Form &Power, const Form &Base,
                          const Rational &Exponent) {
  if (Exponent == 0 || abs(Exponent) > MostExpanded ||
      (Base.Shape == Form::Leaf && Exponent > 0))
    return;
  Power.Peak = Math.peak(Base);
  Power.Divisors = Base.Divisors;
  for (int Count = 1; Count < abs(Exponent); ++Count) {
    Power.Peak = Out.times(Power.Peak, Math.peak(Base));
    Power.Divisors = Out.times(Power.Divisors, Base.Divisors);
  }
  Power.Estimates = Base.Estimates + (Exponent < 0);
  Power.DividesByRoot =
      Base.DividesByRoot || (Exponent < 0 && Base.Roots + Power.Roots != 0);
  if (Exponent > 0)
    return;
  const NodeId Largest = Power.Peak;
  Power.Peak = Out.times(Largest, Out.exact(Op::Abs, Power.Exact));
  const NodeId Own = Out.exact(Op::Max, Largest, Power.Peak);
  Power.Divisors =
      Power.Divisors == NoNode ? Own : Out.times(Own, Power.Divisors);
}

/// fmod(x, c) may be computed as x - trunc(x / c) c if c is a whole power of
/// two. Those terms then join the sum around it.
Form Restater::withRemainder(NodeId Id, Form F) {
  for (Op Step : {Op::CopySign, Op::Min, Op::Max})
    if (Code[Id].Code == Step)
      Id = Code[Id].Operands[0];
  const Node &N = Code[Id];
  if (N.Code != Op::Residue || Code[N.Operands[1]].Code != Op::Mul)
    return F;
  const NodeId Divisor = Code[N.Operands[1]].Operands[1];
  if (!isPowerOfTwo(Divisor) || abs(*Code.literal(Divisor)) < 1)
    return F;
  const NodeId Dividend = Math.size(Forms[N.Operands[0]]);
  F.Peak = Out.plus(Math.peak(F), Out.scaled(2, Dividend));
  F.Size = Out.plus(Math.size(F), Out.scaled(2, Dividend));
  F.Shape = Form::Single;
  F.Sums = 2;
  F.Sign = 0;
  return F;
}

Form Restater::call(NodeId Id) {
  const Node &Written = Code[Id];
  const Format In = Parts.format(Id);
  const bool IsPower = Written.Callee == Function::Pow;
  Node N = unmarked(Written);
  N.Flags &= ~Fusable;
  unsigned Borrowed = 0;
  for (unsigned K = 0; K < N.arity(); ++K) {
    Form F = Forms[Written.Operands[K]];
    const Edge::Kinds Kind = Parts.edge(Id, K).Kind;
    Demand Wanted;
    // A constant factor may be multiplied into an exponent.
    if (F.Sums != 0 && (Kind != Edge::Firm || (IsPower && K == 1)))
      Wanted = {false, FrailSteps};
    // So may the logarithm of a constant base.
    if (IsPower && K == 1 && F.HasProduct &&
        Code.mayBeFixed(Written.Operands[0])) {
      F.Peak = Out.scaled(-In.minExponent(), Math.peak(F));
      Wanted.IsWhole = false;
    }
    if (Kind == Edge::Frail) {
      Wanted.Extra += Parts.reach(Id);
      Borrowed += F.Sums;
    }
    N.Operands[K] = Math.value(F, Wanted);
  }
  Out.at(N.Where);
  const std::optional<double> Ulps = ulpsOf(N, In);
  if (!Ulps)
    return Math.leaf(
        Out.refusal(N.ResultType,
                    "fast math may make this call in a narrower type, where "
                    "its accuracy is not known; call that form yourself"),
        In);
  const bool IsNarrowed = In.Precision < N.ResultType.format().Precision;
  NodeId Result = Out.copy(N);
  // Under flushing, the cube root of a narrow subnormal may have either sign.
  if (IsNarrowed && N.Callee == Function::Cbrt &&
      !meet(Out.range(N.Operands[0]), flushable(In)).isEmpty())
    Result =
        Out.plus(Result, Out.slack(powerOfTwoUp(In.normalExponent() / 3 + 1),
                                   N.ResultType));
  Form F = Math.leaf(Result, In);
  F.Borrowed = Borrowed;
  if (IsNarrowed)
    F.Steps = mulUp(2, *Ulps);
  auto [X, Y, None] = N.Operands;
  if (IsPower) {
    const Rational *Exponent = Code.literal(Written.Operands[1]);
    const NodeId Base = Written.Operands[0];
    const bool IsBaseFixed = Code.mayBeFixed(Base);
    const double Merged = IsBaseFixed || Parts.hasOneUse(Base)
                              ? 1
                              : std::max(Parts.factors(Id), 2U) - 1;
    F.Steps += powerSteps(
        Out.range(X), Out.range(Y),
        {Exponent && Exponent->get_den() == 1, IsBaseFixed, Merged}, In);
    F.Roots = !Exponent || Exponent->get_den() != 1 ? 1 : 0;
    if (Exponent)
      addFactors(F, Forms[Base], *Exponent);
  } else if (N.Callee == Function::Hypot) {
    // cabs(z) becomes the root of a sum of squares.
    F.Steps += 1 + RootSteps;
    F.Roots = 1;
    const NodeId Sum =
        Out.plus(Math.peak(Math.leaf(X, In)), Math.peak(Math.leaf(Y, In)));
    F.Peak = Out.times(Sum, Sum);
  } else if (N.Callee == Function::Log2 &&
             Forms[Written.Operands[0]].HasScale) {
    // y log2(x / 2) becomes y log2(x) - y.
    F.Steps += mulUp(2, *Ulps);
    F.Size = Out.plus(Math.size(F), Out.atLeast(2, N.ResultType));
    F.Sums = 1;
    F.Sign = 0;
  }
  if (F.Steps != 0) {
    F.Shape = Form::General;
    F.Peak = Math.peak(F);
  }
  return F;
}

} // namespace roundoff::rewriting
