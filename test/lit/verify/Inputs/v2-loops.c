// The source of v2-loops.roundoff.json, made with --effort=low -- -ffp-contract=off.
#include <math.h>
#include <roundoff.h>

ROUNDOFF_MAX_ERROR(1e-4)
float lowPass(const float *in ROUNDOFF_RANGE(-100, 100), unsigned long n) {
  float level = 0;
  for (unsigned long i = 0; i < n; i++)
    level += 0.1f * (in[i] - level);
  return level;
}

ROUNDOFF_MAX_ERROR(1e-5)
float biquad(const float *in ROUNDOFF_RANGE(-1, 1), unsigned long n) {
  float s1 = 0, s2 = 0, y = 0;
  for (unsigned long i = 0; i < n; i++) {
    y = 0.067f * in[i] + s1;
    s1 = 0.135f * in[i] + 1.143f * y + s2;
    s2 = 0.067f * in[i] - 0.413f * y;
  }
  return y;
}

// Its clamp is a switch, so it needs an ellipsoid.
ROUNDOFF_MAX_ERROR(1e-5)
float saturating(const float *in ROUNDOFF_RANGE(-1, 1), unsigned long n) {
  float a = 0, b = 0;
  for (unsigned long i = 0; i < n; i++) {
    float next = fminf(0.6f * a - 0.6f * b + in[i], 2);
    b = 0.6f * a + 0.6f * b;
    a = next;
  }
  return a;
}
