// Each budget lies just below an error that a compiler's build commits at this one input, so none may be proved.
// REQUIRES: x86
// RUN: not %roundoff %s -- -Ofast -mavx2 -mfma -mrecip=all | FileCheck %s

#include <roundoff.h>

#define AT(x) ROUNDOFF_RANGE(x, x)

// The first product equals an earlier difference, and still shares its factor with the second.
// CHECK: factored {{unproved|violated}}
void factored(float a AT(0), float b AT(0x1.588002p+8), float c AT(0x1.f0026ep-1), float q AT(512),
              float *__restrict first, float *__restrict second ROUNDOFF_MAX_ERROR(0.0092)) {
  float t = a - c;
  *first = b / (1 / (t + 9000)) - 9000 * b;
  *second = t * b + q * b;
}

// The arm that is taken gets an estimate of 1 / 1, although it has a divisor of its own.
// CHECK: shared {{unproved|violated}}
ROUNDOFF_MAX_ERROR(7.2e-8)
float shared(float p AT(-0x1.ffce68p-1), float x AT(0x1.1c57aap-1), float b AT(0x1.d06d4cp+0)) {
  return p - 2 > 0.1f ? (x + 1e-3f) / 1.0f / __builtin_sqrtf(__builtin_sqrtf(b)) : (x + 1e-3f) / 1.0f;
}

// The sum in double is narrowed, and its constant then merges with that of t.
// CHECK: narrowed {{unproved|violated}}
float narrowed(float a AT(1001), float b AT(0x1.42fc5p-7), float *out ROUNDOFF_MAX_ERROR(3e-5)) {
  float t = a - 1000.0f;
  *out = (float)(t + 0.5) + b;
  return ((float)(t + 0.5) + b) + (t + b);
}

// It becomes p * b / q, and the product is flushed.
// CHECK: inverted {{unproved|violated|unbounded}}
ROUNDOFF_MAX_ERROR(0.004)
double inverted(double p AT(-0x1.8p-1015), double q AT(0x1.6789e3750f791p-1017), double b AT(0x1.0624dd2f1a9fcp-10)) {
  return p / __builtin_pow(b / q, -1);
}

// The minimum vanishes, and the two constants merge.
// CHECK: twice unproved
ROUNDOFF_MAX_ERROR(1e-5)
float twice(float p ROUNDOFF_RANGE(1000, 1001)) {
  float t = p - 1000;
  return __builtin_fminf(t, t) + 0.3f;
}

// Each becomes the estimate of one root, whose operand overflows or is flushed.
// CHECK: gravity unbounded
float gravity(float r AT(1e13f), float m AT(1e10f)) { return m / (r * __builtin_sqrtf(r)); }
// CHECK: divisorsApart unbounded
float divisorsApart(float a AT(1e-20f), float z AT(2), float m AT(1)) {
  return m / __builtin_fabsf(a) / __builtin_sqrtf(z);
}

// GCC takes one cube root of the product, which is flushed.
// CHECK: cubeRoots unsupported
float cubeRoots(float a AT(1e-25f), float b AT(2e-25f)) { return __builtin_cbrtf(a) * __builtin_cbrtf(b); }

// The counter is a variable to the compiler, so the last element is multiplied by an estimate of 1 / 1.
// CHECK: skippedDivision unproved
void skippedDivision(const float *x AT(1.5), float y AT(0x1p20f), float *__restrict out ROUNDOFF_MAX_ERROR(1e-7)) {
  for (int i = 0; i < 64; ++i)
    out[i] = i < 63 ? x[i] / y : x[i];
}
// For the same reason, this power becomes an exponential.
// CHECK: powerOfCounter unproved
void powerOfCounter(float *__restrict out ROUNDOFF_MAX_ERROR(0.07)) {
  for (int i = 0; i < 64; ++i)
    out[i] = __builtin_powf(10, i % 6);
}

// Unrolling brings the factors of two trips together, and so their exponentials too.
// CHECK: factorsOfTwoTrips unbounded
float factorsOfTwoTrips(const float *z AT(1e-25f), int n) {
  float p = 0;
  for (int i = 0; i < n; ++i)
    p = 1e25f * z[i];
  return p * 1e20f;
}
// CHECK: callsOfTwoTrips unsupported
float callsOfTwoTrips(const float *x AT(30), const float *w AT(31), int n) {
  float s = 0, p = 0;
  for (int i = 0; i < n; ++i) {
    s = __builtin_fmaxf(s * 0.25f, p * __builtin_expf(w[i]));
    p = __builtin_expf(x[i]);
  }
  return s;
}

// The round trip through float is skipped, and the two sums in double then join.
// CHECK: roundTrip unproved
ROUNDOFF_MAX_ERROR(5e-14) double roundTrip(double a AT(1000.5), double q AT(0x1.06197acc103a6p-9)) {
  return (double)(float)(a - 1000) + q;
}

// It becomes cbrtf, which gives -5.6e-16 for this subnormal.
// CHECK: narrowedCubeRoot unproved
ROUNDOFF_MAX_ERROR(1.6e-15) float narrowedCubeRoot(float a AT(0x1p-149)) { return (float)__builtin_cbrt(a); }

// The root and its reciprocal are two estimates, whose errors do not cancel.
// CHECK: widenedRoot unproved
ROUNDOFF_MAX_ERROR(2.6e-7) float widenedRoot(float p AT(0x1.5eff7ep-5), float b AT(0x1.000002p-1)) {
  float root = __builtin_sqrtf(0.3 / b);
  return __builtin_fma(0.7f, p, root) / root;
}

// The test is decided, and the two terms then have b in common.
// CHECK: factorInArm unproved
ROUNDOFF_MAX_ERROR(2.7e-10) float factorInArm(float a AT(1), float b AT(0x1.03f9cep-7)) {
  return (__builtin_isfinite(a) ? b : a) - b * 0.1f;
}

// As it is written, the square underflows.
// CHECK: rootOfRoot unbounded
float rootOfRoot(float b AT(1e-37f)) { return 1 / __builtin_sqrtf(__builtin_sqrtf(b * b)); }
// The same as in gravity, with a sum in the divisor.
// CHECK: softenedGravity unbounded
float softenedGravity(float r AT(1e13f), float m AT(1e10f)) { return m / ((r + 60) * __builtin_sqrtf(r + 60)); }

// The constant is whole only once it is rounded, so the ideal floor is one less.
// CHECK: nearlyWhole {{unproved|violated}}
ROUNDOFF_MAX_ERROR(0.9) float nearlyWhole(int i ROUNDOFF_RANGE(1, 9)) { return __builtin_floorf(i * 2.9999999999f) + 1; }

// The maximum is its first operand, but the second is still computed.
// CHECK: idleButUndefined unbounded
float idleButUndefined(float a AT(2), float z AT(-1)) { return __builtin_fmaxf(a * a, -__builtin_sqrtf(z)) + 1; }
