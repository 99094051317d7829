// Loops that Coq covers for every number of trips.
#include <math.h>
#include <roundoff.h>

float smooth(const float *x ROUNDOFF_RANGE(-100, 100), unsigned long n) {
  float level = 0;
  for (unsigned long i = 0; i < n; i++)
    level += 0.1f * (x[i] - level);
  return level;
}

float transposed(const float *x ROUNDOFF_RANGE(-1, 1), unsigned long n) {
  float s1 = 0, s2 = 0, y = 0;
  for (unsigned long i = 0; i < n; i++) {
    y = 0.02f * x[i] + s1;
    s1 = 0.04f * x[i] + 1.56f * y + s2;
    s2 = 0.02f * x[i] - 0.64f * y;
  }
  return y;
}

// Direct form I, with an output in each trip.
void direct(double *out, const double *x ROUNDOFF_RANGE(0, 5), int n) {
  double x1 = 0, y1 = 0, y2 = 0;
  for (int i = 0; i < n; i++) {
    double y = x[i] - x1 + 1.2 * y1 - 0.5 * y2;
    x1 = x[i];
    y2 = y1;
    out[i] = y1 = y;
  }
}

float cascaded(const float *x ROUNDOFF_RANGE(-1, 1), unsigned long n) {
  float z[3] = {0};
  while (n--) {
    float value = *x++;
    for (int k = 0; k < 3; k++)
      value = z[k] += (value - z[k]) / 3;
  }
  return z[2];
}

// It has code before and after its loop, and an output that does without it.
float framed(float start ROUNDOFF_RANGE(1, 2), const float *x ROUNDOFF_RANGE(-1, 1), unsigned long n, float *third) {
  float first = 0.3f * start - 0.2f, state = first, next = 2 * first;
  for (unsigned long i = 0; i < n; i++) {
    state += 0.25f * (x[i] - state);
    next = 0.5f * next + 0.1f * state;
  }
  *third = start / 3;
  return next / (2 + state * state);
}

float peak(const float *x ROUNDOFF_RANGE(-1, 1), unsigned long n) {
  float held = 0;
  for (unsigned long i = 0; i < n; i++)
    held = fmaxf(0.9f * held, fabsf(x[i]));
  return held;
}

double saturating(const double *x ROUNDOFF_RANGE(-1, 1), unsigned long n) {
  double y = 0;
  for (unsigned long i = 0; i < n; i++)
    y = 0.5 * tanh(y) + sin(x[i]);
  return y;
}

// Its state does not decay, so each extent is only just kept.
float largest(const float *x ROUNDOFF_RANGE(-1, 1), unsigned long n) {
  float most = 0;
  for (unsigned long i = 0; i < n; i++)
    most = fmaxf(most, 0.1f * x[i]);
  return most;
}
