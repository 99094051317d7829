// Each difference is exact as written, and has another use. GCC or Clang may still take it apart, and then errs by up
// to half an ulp of 1000, or 3e-5. A bound that trusted the other use would be near 1e-7.
// REQUIRES: x86
// RUN: not %roundoff %s -- -O2 -ffast-math | FileCheck %s

#include <math.h>
#include <roundoff.h>

#define NEAR(name) float name ROUNDOFF_RANGE(1000, 1001)
#define SMALL(name) float name ROUNDOFF_RANGE(1, 2)
#define BELOW_HALF_ULP ROUNDOFF_MAX_ERROR(3e-5)
#define OUT float *restrict out ROUNDOFF_MAX_ERROR(1)

// Nothing takes this one apart.
// CHECK: {{^}}held proved
BELOW_HALF_ULP float held(NEAR(a), NEAR(c), SMALL(y), OUT) { return (*out = a - c) + y; }

// It becomes (c + y) - a.
// CHECK: subtracted unproved
BELOW_HALF_ULP float subtracted(NEAR(a), NEAR(c), SMALL(y), OUT) { return y - (*out = a - c); }

// CHECK: subtractedTwice unproved
BELOW_HALF_ULP float subtractedTwice(NEAR(a), NEAR(c), SMALL(y), SMALL(z), OUT) {
  out[0] = a - c;
  out[1] = out[0] - z;
  return y - out[1];
}

// CHECK: subtractedFactor unproved
BELOW_HALF_ULP float subtractedFactor(NEAR(a), NEAR(c), SMALL(y), SMALL(z), OUT) {
  *out = a - c;
  return -(*out * z) + y * z;
}

// The constant moves into the arm, and merges there.
// CHECK: inArm unproved
ROUNDOFF_MAX_ERROR(1e-5) float inArm(NEAR(a), int n ROUNDOFF_RANGE(0, 1), OUT) {
  *out = a - 1000;
  return (n ? *out : 5) + 0.3f;
}

// In these, the other use comes to need the difference no more.
#define AFTER(name, other)                                                                                             \
  BELOW_HALF_ULP float name(NEAR(a), NEAR(c), SMALL(y), SMALL(z), OUT) {                                               \
    float t = a - c;                                                                                                   \
    *out = other;                                                                                                      \
    return t + y;                                                                                                      \
  }
// CHECK: negated unproved
AFTER(negated, -t * z)
// CHECK: factoredAway unproved
AFTER(factoredAway, t * z - a * z)
// CHECK: multiple unproved
AFTER(multiple, t - 2 * a)
// CHECK: cancelledProduct unproved
AFTER(cancelledProduct, (t * z + y) + z - z * t)

// CHECK: decidedTest unproved
AFTER(decidedTest, isfinite(t))
// CHECK: evidentSign unproved
AFTER(evidentSign, copysignf(z, t * t))
// CHECK: sameInEachTrip unproved
void sameInEachTrip(SMALL(y), NEAR(a), NEAR(c), SMALL(x[4]), float *restrict out BELOW_HALF_ULP) {
  float t = a - c;
  for (int i = 0; i < 4; ++i)
    out[i] = (t + x[i]) + y;
}
// Both become products with a * 0.3f - 300.
// CHECK: sameScale unproved
void sameScale(NEAR(a), SMALL(x), SMALL(z), float *restrict out BELOW_HALF_ULP) {
  float t = a - 1000;
  out[0] = x * t * 0.3f;
  out[1] = z * t * 0.3f;
}

// The constant of one divisor, or of one square, moves into the other.
// CHECK: twoDivisors unproved
BELOW_HALF_ULP float twoDivisors(NEAR(a), SMALL(x), SMALL(z)) { return x / (a - 999) / (z * 0.3f); }
// CHECK: twoSquares unproved
BELOW_HALF_ULP float twoSquares(NEAR(a), SMALL(z)) {
  float t = a - 999, u = z * 0.3f;
  return t * t * u * u;
}

// The compiler drops what cannot change the value.
// CHECK: idleMinimum unproved
BELOW_HALF_ULP float idleMinimum(SMALL(y), NEAR(a), NEAR(c)) { return fminf(a - c, __FLT_MAX__) + y; }
// CHECK: idleChoice unproved
BELOW_HALF_ULP float idleChoice(SMALL(y), NEAR(a), NEAR(c)) {
  float t = a - c;
  return (t != 0 ? t : 0) + y;
}
// CHECK: idleChoiceAtZero unproved
BELOW_HALF_ULP float idleChoiceAtZero(SMALL(y), float a ROUNDOFF_RANGE(1000, 1000), float c ROUNDOFF_RANGE(1000, 1000)) {
  float t = a - c;
  return y - (t != 0 ? t : 0);
}
// The subtraction moves into the clamp's arm.
// CHECK: subtractedClamp unproved
BELOW_HALF_ULP float subtractedClamp(NEAR(a), NEAR(c)) {
  float t = a - c;
  return -0.3f - (t < 0.3f ? 0.3f : t);
}
// CHECK: idleSign unproved
BELOW_HALF_ULP float idleSign(SMALL(y), NEAR(a), NEAR(c)) { return copysignf(a - c, a - c) + y; }
// The test takes the sign over, and leaves the arm its own copy.
// CHECK: negatedInClamp unproved
ROUNDOFF_MAX_ERROR(1e-5) float negatedInClamp(NEAR(a), NEAR(c), OUT) {
  float t = *out = a - c;
  return (t * -1.0f > 1 ? 0.3f : t * -1.0f) - 0.1f;
}
// CHECK: idleClamp unproved
ROUNDOFF_MAX_ERROR(1e-4) float idleClamp(NEAR(y), SMALL(a), SMALL(b), SMALL(c)) {
  float t = a * a + b * b + c * c;
  return (t < 0 ? 0 : t) + y;
}

// A product after the loop moves into its last trip.
// CHECK: afterLoop unproved
ROUNDOFF_MAX_ERROR(2e-5) float afterLoop(NEAR(*x), int n) {
  float t = 0;
  for (int i = 0; i < n; ++i)
    t = x[i] - 1000;
  return t * 0.3f;
}

// It becomes ((a + a) + y) - 4 * truncf(a / 2).
// CHECK: wrapped unproved
BELOW_HALF_ULP float wrapped(float a ROUNDOFF_RANGE(1000.1, 1000.9), SMALL(y)) { return fmodf(a * 2, 4) + y; }

// CHECK: firstPower unproved
BELOW_HALF_ULP float firstPower(NEAR(a), SMALL(y)) { return powf(a - 1000, 1) + y; }

// It becomes t * (a - 999.7f).
// CHECK: secondPower unproved
ROUNDOFF_MAX_ERROR(1e-5) float secondPower(NEAR(a)) {
  float t = a - 1000;
  return powf(t, 2) + t * 0.3f;
}

// What is left of the sum in double is narrowed.
// CHECK: narrowedAfterCancelling unproved
BELOW_HALF_ULP float narrowedAfterCancelling(NEAR(a), SMALL(y), SMALL(z)) {
  return (float)(z + ((double)y - z) + (a - 1000)) + z * y;
}
