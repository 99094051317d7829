// Loops with a bound that Coq does not cover, each for a reason of its own.
#include <math.h>
#include <roundoff.h>

#define SIGNAL const float *x ROUNDOFF_RANGE(-1, 1), unsigned long n
#define EACH for (unsigned long i = 0; i < n; i++)

float counted(const float *x ROUNDOFF_RANGE(-1, 1), int n ROUNDOFF_RANGE(0, 100000)) {
  float sum = 0;
  for (int i = 0; i < n; i++)
    sum += x[i];
  return sum;
}

float tuned(float gain ROUNDOFF_RANGE(0.1, 0.5), SIGNAL) {
  float s = 0;
  EACH s += gain * (x[i] - s);
  return s;
}

float switched(SIGNAL) {
  float s = 0;
  EACH s += (x[i] > 0 ? 0.1f : 0.2f) * (x[i] - s);
  return s;
}

float gated(SIGNAL) {
  float s = 0;
  EACH s = 0.5f * s + (x[i] > 0.5f ? 0.1f : x[i]);
  return s;
}

float nested(SIGNAL, unsigned long m) {
  float s = 0;
  EACH for (unsigned long j = 0; j < m; j++) s += 0.5f * (x[j] - s);
  return s;
}

float twice(SIGNAL) {
  float s = 0;
  EACH s += 0.5f * (x[i] - s);
  EACH s *= 0.5f;
  return s;
}

float converged(SIGNAL) {
  float s = 0;
  EACH if ((s += 0.1f * (x[i] - s)) > 0.5f) break;
  return s;
}

float stopped(SIGNAL, const int *stop) {
  float s = 0;
  EACH {
    s += 0.1f * (x[i] - s);
    if (stop[i])
      break;
  }
  return s;
}

float overlapping(SIGNAL) {
  float s = 0;
  EACH s = 0.5f * s + x[i + 1] - x[i];
  return s;
}

ROUNDOFF_MAX_REL_ERROR(1e-3)
float relative(const float *x ROUNDOFF_RANGE(1, 2), unsigned long n) {
  float s = 1;
  EACH s = 0.5f * s + x[i];
  return s;
}

float constrained(float a ROUNDOFF_RANGE(0, 100), float b ROUNDOFF_RANGE(0, 1), SIGNAL) {
  ROUNDOFF_ASSUME(a <= b);
  float s = 0;
  EACH s = 0.5f * s + (x[i] + a);
  return s;
}
