// Each law of fast math, with the error that it can cause, and each refusal.
// REQUIRES: x86, default-llvm
// RUN: rm -rf %t && %exits 1 %roundoff --certificates=%t %s -- -O2 -ffast-math > %t.out
// RUN: FileCheck %s < %t.out
// RUN: %verify %t/*.json | FileCheck %s --check-prefix=VERIFIED
// RUN: %exits 1 %roundoff --format=json %s -- -ffast-math | FileCheck %s --check-prefix=JSON
// RUN: %exits 1 %roundoff --format=fpcore %s -- -ffast-math | FileCheck %s --check-prefix=FPCORE

#include <math.h>
#include <roundoff.h>

#define NEAR(name) float name ROUNDOFF_RANGE(1000, 1001)
#define UNIT(name) float name ROUNDOFF_RANGE(-1, 1)
#define POSITIVE(name) float name ROUNDOFF_RANGE(1, 2)

// CHECK: 'reordered' is at most 0.00024
// CHECK: note: the absolute bound is 0.00024 with fast math, and 6e-08 without it
// CHECK: [[#@LINE+5]]:55: note: the accuracy rests on the order of the operations up to this addition
// VERIFIED: 'reordered' verified
// JSON: "strict_error": 5.96
// FPCORE: reordered{{.*}}fast math
// The difference is exact as written.
float reordered(NEAR(x), UNIT(y)) { return (x - 1000) + y; }

// CHECK: 'fenced' is at most 6e-08
float fenced(NEAR(x), UNIT(y)) {
  volatile float offset = x - 1000;
  return offset + y;
}

// A product alone can only be rounded, and a sum of two only fused besides.
// CHECK: 'single' is at most 3e-08
float single(UNIT(x), UNIT(y)) { return x * y; }
// CHECK: 'circle' is at most
// CHECK: assuming that no float under a root is subnormal
float circle(UNIT(x)) { return sqrtf(1 - x * x); }

// CHECK: 'multipliedOut' is at most 0.00015
float multipliedOut(NEAR(x)) { return (x - 1000) * 0.3f + 0.1f; }

// Its two uses become one, and it is then multiplied out.
// CHECK: 'factored' is at most 0.000{{[2-5]}}
float factored(NEAR(x)) {
  float offset = x - 1000;
  return offset * 0.3f + offset * 0.2f;
}

// The constants merge, or move across the test. The other use is then alone.
// CHECK: 'merging' is at most
// CHECK: 'out[{{.}}]' is at most 0.000{{[2-9]}}
void merging(NEAR(x), UNIT(y), float *restrict out) {
  float offset = x - 1000;
  out[0] = offset + y;
  out[1] = offset + 1000;
}
// CHECK: 'compared' is at most 0.000{{[2-9]}}
float compared(NEAR(x), UNIT(y)) {
  float offset = x - 1000;
  return offset < 2 ? offset + y : 0;
}

// A value that is raised to a power is computed first.
// CHECK: 'polynomial' is at most {{.*}}e-07
float polynomial(NEAR(x)) {
  float r = x - 1000;
  return 1 + r * (0.5f + r * 0.25f);
}

// It becomes t * (x - 999.7f).
// CHECK: 'commonFactor' is at most 0.000{{[1-9]}}
float commonFactor(NEAR(x)) {
  float t = x - 1000;
  return t * t + t * 0.3f;
}
// CHECK: 'magnitudes' is at most 0.00{{0?[1-9]}}
float magnitudes(NEAR(x), UNIT(y)) { return fabsf(x - 1000) * fabsf(y); }
// CHECK: 'pastClamp' is at most 0.00{{0?[1-9]}}
float pastClamp(NEAR(x)) {
  float t = x - 1000;
  return (t > 5 ? 5 : t) + 0.1f;
}

// CHECK: 'estimated' is at most 7.8e-07
float estimated(POSITIVE(x), POSITIVE(y)) { return x / y; }
// CHECK: 'byLiteral' is at most 1.2e-07
float byLiteral(float x ROUNDOFF_RANGE(0, 255)) { return x / 255; }

// CHECK: 'kahan' is at most 0.000{{[3-9]}}
// CHECK: [[#@LINE+5]]:22: note: this subtraction recovers a rounding error, and fast math may simplify it to zero
float kahan(const float x[32] ROUNDOFF_RANGE(-1, 1)) {
  float sum = 0, lost = 0;
  for (int i = 0; i < 32; ++i) {
    float y = x[i] - lost, t = sum + y;
    lost = (t - sum) - y;
    sum = t;
  }
  return sum;
}

// A state with several uses is not multiplied out, so the bound stays small.
// CHECK: 'resonator' is at most {{.*}}e-05
float resonator(const float x[100] ROUNDOFF_RANGE(-1, 1)) {
  float y1 = 0, y2 = 0;
  for (int i = 0; i < 100; ++i) {
    float y = 0.08f * x[i] + 1.56f * y1 - 0.64f * y2;
    y2 = y1;
    y1 = y;
  }
  return y1;
}

// The steps may be added up first, though each partial sum is stored.
// CHECK: 'out[15]' in 'induction' is at most 0.002
void induction(NEAR(x), float *restrict out) {
  float t = x - 1000;
  for (int i = 0; i < 16; ++i)
    out[i] = t += 0.1f;
}

// CHECK: 'narrowed' is at most 2.6e-07
float narrowed(UNIT(x)) { return (float)sin(x); }
// The factor is 1, so this is a sum of floats.
// CHECK: 'narrowedLate' is at most 0.0014
float narrowedLate(NEAR(x), POSITIVE(y)) { return (float)((y / y) * ((x - 1000) + 0.5)); }
// CHECK: 'wideSum' is at most 4.8e-07
float wideSum(const float x[8] ROUNDOFF_RANGE(-1, 1)) {
  double sum = 0;
  for (int i = 0; i < 8; ++i)
    sum += x[i];
  return (float)sum;
}

// CHECK: 'overflows' is unbounded: this rewritten multiplication may overflow
// CHECK: with it, the operands may be grouped in any way
float overflows(float a ROUNDOFF_RANGE(1e30, 2e30), float b ROUNDOFF_RANGE(1e-30, 2e-30),
                float c ROUNDOFF_RANGE(1e30, 2e30)) {
  return a * b * c;
}

// CHECK: 'guarded' is unbounded: this square root may leave its domain
// CHECK: note: without fast math, the error is at most
float guarded(UNIT(a), UNIT(b), UNIT(c)) {
  float d = a * b * c + b;
  return d > 0 ? sqrtf(d) : 0;
}
// CHECK: 'limited' is at most
float limited(UNIT(a), UNIT(b), UNIT(c)) { return sqrtf(fmaxf(a * b * c + b, 0)); }
// CHECK: 'distance' is at most
float distance(UNIT(a), UNIT(b), UNIT(c)) { return sqrtf((a - b) * (a - b) + c * c + b * b); }

// The test may become x > 1 / 3.f, and then pass a value above 1.
// CHECK: 'movedThreshold' is unbounded
float movedThreshold(float x ROUNDOFF_RANGE(0, 1)) {
  float t = x * 3;
  return acosf(t > 1 ? 1 : t);
}

// CHECK: 'movedThroughClamp' is unbounded
float movedThroughClamp(POSITIVE(x), POSITIVE(y)) {
  float t = x * y - 1, upper = t > 2 ? 2 : t;
  return sqrtf((upper < 0.1f ? 0.1f : upper) - 0.1f);
}

// CHECK: [[#@LINE+1]]:49: warning: cannot analyse 'merged': fast math may merge the calls to exp and exp
float merged(UNIT(x), UNIT(y)) { return expf(x) * expf(y); }
// CHECK: [[#@LINE+1]]:34: warning: cannot analyse 'composed': fast math may rewrite sin of atan by an identity
float composed(UNIT(x)) { return sinf(atanf(x)); }
// CHECK: cannot analyse 'infinite': an infinity or a NaN is not a real number
float infinite(UNIT(x)) { return fminf(x, INFINITY); }

// A filter has a bound for any number of trips. A reduction has none.
// CHECK: 'smoothed' is at most {{.*}}e-06
// VERIFIED: 'smoothed' verified
float smoothed(const float *x ROUNDOFF_RANGE(-1, 1), int n) {
  float level = 0;
  for (int i = 0; i < n; ++i)
    level += 0.1f * (x[i] - level);
  return level;
}
// CHECK: 'transposed' is at most
void transposed(const float *x ROUNDOFF_RANGE(-1, 1), int n, float *restrict out) {
  float d1 = 0, d2 = 0;
  for (int i = 0; i < n; ++i) {
    float y = out[i] = 0.02f * x[i] + d1;
    d1 = 0.04f * x[i] + 1.56f * y + d2;
    d2 = 0.02f * x[i] - 0.64f * y;
  }
}
// CHECK: cannot analyse 'total': fast math may reorder this {{.*}} across all the trips of its loop
float total(const float *x ROUNDOFF_RANGE(-1, 1), int n ROUNDOFF_RANGE(0, 1000000)) {
  float sum = 0;
  for (int i = 0; i < n; ++i)
    sum += x[i];
  return sum;
}

// CHECK: roundoff error of 'witnessed' reaches
// CHECK: note: that error depends on the operations running in the order in which they are written
ROUNDOFF_MAX_ERROR(1e-9) float witnessed(UNIT(x), UNIT(y), UNIT(z)) { return x + y + z; }

// CHECK: roundoff error of 'witnessedLoop' reaches
// CHECK: note: that error depends on the operations running in the order in which they are written
ROUNDOFF_MAX_ERROR(1e-9) float witnessedLoop(const float *x ROUNDOFF_RANGE(-1, 1), int n) {
  float level = 0;
  for (int i = 0; i < n; ++i)
    level += 0.1f * (x[i] - level);
  return level;
}

// Its first state is only added to, but the second needs each value of it.
// CHECK: 'stateVariable' is at most {{.*}}e-05
float stateVariable(const float *x ROUNDOFF_RANGE(-1, 1), int n) {
  float low = 0, band = 0;
  for (int i = 0; i < n; ++i) {
    low += 0.1f * band;
    band += 0.1f * (x[i] - low - 1.4f * band);
  }
  return low;
}
// Here only the result needs each value, so the first state may be a reduction.
// CHECK: cannot analyse 'scaledTotal': fast math may reorder this
float scaledTotal(const float *x ROUNDOFF_RANGE(-1, 1), int n ROUNDOFF_RANGE(0, 1000000)) {
  float sum = 0, scaled = 0;
  for (int i = 0; i < n; ++i)
    scaled = 0.3f * (sum += x[i]);
  return scaled;
}

// The trips do not become one long sum, although each subtracts.
// CHECK: 'leaky' is at most 1.{{.}}e-05
float leaky(const float x[100] ROUNDOFF_RANGE(-1, 1)) {
  float level = 0;
  for (int i = 0; i < 100; ++i)
    level -= 0.1f * (level - x[i]);
  return level;
}

// The stages of a delay line add no error.
// CHECK: 'comb' is at most {{.*}}e-06
float comb(const float *x ROUNDOFF_RANGE(-1, 1), int n) {
  float line[40] = {0};
  for (int i = 0; i < n; ++i) {
    float y = x[i] + 0.7f * line[39];
    for (int k = 39; k > 0; --k)
      line[k] = line[k - 1];
    line[0] = y;
  }
  return line[0];
}

// No float can count the roundings of this power.
// CHECK: cannot analyse 'vastPower'
float vastPower(POSITIVE(x), float y ROUNDOFF_RANGE(-3e38, 3e38)) { return powf(x, y) + x + 1; }

// A trip in which the state rests adds no error, not even a flush.
// CHECK: 'enabled' is at most {{.*}}e-0{{[56]}}
float enabled(const float *x ROUNDOFF_RANGE(-1, 1), const int *on ROUNDOFF_RANGE(0, 1), int n) {
  float level = 0;
  for (int i = 0; i < n; ++i)
    if (on[i])
      level += 0.1f * (x[i] - level);
  return level;
}
