// Clang 22 computes the last lane as 1 / 1 too, by an estimate, and gets 0.99999994f.
// REQUIRES: x86, llvm-22
// RUN: not %roundoff %s -- -O2 -ffast-math | FileCheck %s
// RUN: %roundoff %s -- -O2 -ffast-math -fno-slp-vectorize

#include <roundoff.h>

// Under flushing alone, the last lane is multiplied by 1, and a subnormal is lost.
// RUN: not %roundoff --flush-subnormals %s -- -O2 -DSCALE | FileCheck %s --check-prefix=FLUSH
// RUN: %roundoff --flush-subnormals %s -- -O2 -DSCALE -fno-slp-vectorize
// FLUSH: scale {{unproved|violated}}
#ifdef SCALE
void scale(const float v[4] ROUNDOFF_RANGE(0, 1), float *restrict out, float *restrict last ROUNDOFF_MAX_ERROR(0)) {
  out[0] = v[0] * v[1];
  *last = v[3];
}
#endif

typedef struct {
  float x, y, z, w ROUNDOFF_MAX_ERROR(5e-8);
} Point;

// CHECK: project unproved
void project(const float v[4] ROUNDOFF_RANGE(1, 2), Point *restrict out) {
  *out = (Point){v[0] / v[3], v[1] / v[3], v[2] / v[3], 1};
}
