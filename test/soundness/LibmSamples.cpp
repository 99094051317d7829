#include "LibmSamples.h"

#include <cmath>
#include <utility>

namespace roundoff {
namespace {

Wide twoTo(long Exponent) {
  return Wide(std::ldexp(1.0L, int(Exponent / 2))) *
         Wide(std::ldexp(1.0L, int(Exponent - Exponent / 2)));
}

const Wide HalfPi = Wide(0x1.921fb54442d18p+0) + 0x1.1a62633145c07p-54 +
                    -0x1.f1976b7ed8fbcp-110;

} // namespace

Wide LibmSampler::fraction() {
  return (Wide(Random.bits()) + Wide(Random.bits()) * 0x1p-64) * 0x1p-64;
}

Wide LibmSampler::ofExponent(long Least, long Most) {
  Wide Significand = Random.oneIn(16) ? 1 : 1 + fraction();
  return Significand * twoTo(Random.between(Least, Most)) * Random.sign();
}

/// Kahan's search: the n for which n 2^q comes nearest to a multiple of pi/2
/// are the denominators of the convergents of 2^q / (pi/2).
Wide LibmSampler::hardToReduce() {
  long Most = std::min(Random.oneIn(2) ? In.Precision : 1024, In.maxExponent());
  long Quantum = Random.between(1, Most) - In.Precision;
  BigFloat Rest(Most + 3L * In.Precision);
  mpfr_const_pi(Rest.get(), MPFR_RNDN);
  mpfr_ui_div(Rest.get(), 2, Rest.get(), MPFR_RNDN);
  mpfr_mul_2si(Rest.get(), Rest.get(), Quantum, MPFR_RNDN);
  Wide Before = 0, Last = 1;
  while (true) {
    mpfr_frac(Rest.get(), Rest.get(), MPFR_RNDN);
    mpfr_ui_div(Rest.get(), 1, Rest.get(), MPFR_RNDN);
    BigFloat Term(Rest.precision());
    mpfr_floor(Term.get(), Rest.get());
    Wide Next = toWide(Term) * Last + Before;
    if (!(Next < twoTo(In.Precision)))
      return Last * twoTo(Quantum + Random.oneIn(4));
    Before = std::exchange(Last, Next);
  }
}

Wide LibmSampler::anyNumber() {
  switch (Random.below(8)) {
  case 0:
    return ofExponent(In.minExponent(), In.maxExponent() - 1);
  case 1:
    return ofExponent(-In.Precision - 2, In.Precision + 2);
  case 2:
    return (1 + ofExponent(-In.Precision, -1)) * Random.sign();
  case 3:
    return HalfPi *
           Wide(1 |
                Random.bits() >> Random.between(Random.oneIn(2) ? 56 : 0, 63)) *
           Wide(Random.between(1, 2)) *
           (1 + ofExponent(-In.Precision - 4, -In.Precision + 12));
  case 4: {
    // Where exp2, exp, exp10 and erfc overflow or underflow.
    double Edge = Random.oneIn(2) ? In.maxExponent() : -In.minExponent();
    std::array<double, 4> Edges = {Edge, Edge * M_LN2, Edge * M_LN2 / M_LN10,
                                   std::sqrt(Edge * M_LN2)};
    return Random.pick(Edges) *
           (1 - fraction() * twoTo(-Random.between(0, 12))) * Random.sign();
  }
  default:
    return ofExponent(-6, 5);
  }
}

LibmOperands LibmSampler::fitted(LibmOperands All) const {
  for (Wide &Each : All) {
    Each = narrowed(Each, In);
    Each = fromWide(Each).Failure == Fault::None ? Each : 1;
  }
  return All;
}

LibmOperands LibmSampler::forFunction(Function Callee) {
  Curve Shape = definition(Callee).Shape;
  bool IsPeriodic =
      Shape == Curve::Sine || Shape == Curve::Cosine || Shape == Curve::Tangent;
  Wide X = IsPeriodic && Random.oneIn(2) ? hardToReduce() : anyNumber();
  if (definition(Callee).Defined.Lo >= 0 ||
      (Callee == Function::Pow && !Random.oneIn(8)))
    X = X < 0 ? -X : X;
  if (arity(Callee) == 1)
    return fitted({X});
  if (Random.oneIn(4))
    return fitted({X, anyNumber()});
  if (Callee != Function::Pow)
    return fitted({X, X * ofExponent(-4, 4)});
  // The power then lies anywhere in the format's range.
  X = narrowed(X, In);
  Wide Y = (2 * fraction() - 1) * -In.minExponent() /
           std::log2(std::fabs(static_cast<long double>(X)));
  return fitted({X, X < 0 ? Wide(std::rint(static_cast<long double>(Y))) : Y});
}

LibmOperands LibmSampler::forFma() {
  auto [X, Y, Z] = fitted({anyNumber(), anyNumber(), anyNumber()});
  if (Random.oneIn(2))
    return fitted({X, Y, Random.oneIn(2) ? -X * Y : Z});
  long Quantum = In.minExponent() + Random.between(0, 1) * In.maxExponent();
  Wide Hair = twoTo(-Random.between(In.Precision / 2, In.Precision - 1));
  long Digits = Random.between(In.Precision - 4, In.Precision);
  return fitted({(1 + Hair) * twoTo(Quantum / 2),
                 (1 - Hair) * twoTo(Quantum - Quantum / 2 - 1) * Random.sign(),
                 ofExponent(0, 0) * twoTo(Quantum + Digits - 1)});
}

LibmOperands LibmSampler::forDivision() {
  Wide Y = Random.oneIn(4) ? ofExponent(In.minExponent(),
                                        In.minExponent() + 2 * In.Precision)
                           : anyNumber();
  Y = narrowed(Y, In);
  Wide Ratio = Random.oneIn(2) ? Wide(Random.between(-20, 20)) / 2
                               : ofExponent(-2, In.Precision + 8);
  return fitted({Y * Ratio, Y});
}

LibmOperands LibmSampler::nearUnderflow(LibmOperands Others) {
  const long Normal = In.normalExponent();
  const long Root = Random.oneIn(2) ? 1 : Random.between(2, 3);
  const long Spread = Random.oneIn(2) ? 3 : 2L * In.Precision;
  for (Wide &Each : Others)
    if (!Random.oneIn(3))
      Each =
          ofExponent((Normal - std::min<long>(Spread, In.Precision - 1)) / Root,
                     (Normal + Spread) / Root);
  return fitted(Others);
}

LibmOperands LibmSampler::near(LibmOperands Centre) {
  for (Wide &Each : Centre)
    if (!Random.oneIn(8))
      Each += Each * ofExponent(-In.Precision, -4);
  return fitted(Centre);
}

Direction LibmSampler::anyDirected() {
  return Random.pick(
      std::array{Direction::Down, Direction::Up, Direction::TowardZero});
}

/// From Gladman, Innocente, Mather, Ozaki and Zimmermann; see docs/libm.md.
std::vector<LibmOperands> LibmSampler::published(Function Callee) const {
  struct Record {
    Function Callee;
    LibmOperands At;
  };
  static const Record Records[] = {
      {Function::Pow, {0x1.d55902p-1, -0x1.fe037ep+9}},
      {Function::Pow, {0x1.ffffecp-1, -0x1.000002p+27}},
      {Function::Pow, {0x1.000002c5e2e99p+0, 0x1.c9eee35374af6p+31}},
      {Function::Pow,
       {Wide(0x1.364dcbbad0512p+0) + 0x0.d7bacaae2a8d56bp-52L,
        Wide(-0xe.68759219434cp+12) - 0x0.37725fdf30d17d2p-36L}},
      {Function::Atan2, {-0x1.358bb5eb25bdcp+813, 0x1.2f86b82481a0ap+815}},
      {Function::Hypot, {0x1.6a0a41410b1abp-1004, -0x0.a24afe71b539fp-1022}},
      {Function::Exp10, {-0x1.fe8c27141c94ap+3}},
      {Function::Log2, {0x1.68d778f076021p+0}},
      {Function::Log10, {0x1.55535a0140a21p+0}},
      {Function::Tan, {0x1.3f9605aaeb51bp+21}},
      {Function::Sinh, {-0x1.633cae1335f26p+9}},
      {Function::Cosh, {0x1.633cc2ae1c934p+9}},
      {Function::Tanh, {-0x1.e134557098e37p-3}},
      {Function::Asinh, {-0x1.02657ff36d5f3p-2}},
      {Function::Acosh, {0x1.0001ff6afc4bap+0}},
      {Function::Atanh, {-0x1.f97fabc0650c4p-4}}};
  std::vector<LibmOperands> Found;
  for (const Record &Each : Records)
    if (Each.Callee == Callee)
      Found.push_back(fitted(Each.At));
  return Found;
}

} // namespace roundoff
