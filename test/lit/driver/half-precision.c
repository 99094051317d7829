// The option precision asks whether a kernel would survive in a format of 16 bits.
// RUN: %check %s --precision=half -- -ffp-contract=off | FileCheck %s --check-prefixes=CHECK,HALF
// RUN: %check %s --precision=bfloat16 -- -ffp-contract=off | FileCheck %s --check-prefixes=CHECK,BRAIN

// The same code in _Float16 gets the same bounds, where each operation rounds.
// RUN: %check %s -- -ffp-contract=off -DNATIVE --target=aarch64-linux-gnu -march=armv8.2-a+fp16 \
// RUN:   | FileCheck %s --check-prefix=CHECK --check-prefix=SAME

// RUN: rm -rf %t && not %roundoff %s --precision=half --format=json --certificates=%t | FileCheck %s --check-prefix=F16
// RUN: grep -qr '"precision=half"' %t && %verify %t/*.json
// RUN: rm -rf %t && not %roundoff %s --precision=bfloat16 --format=json --certificates=%t | FileCheck %s --check-prefix=BF16
// RUN: grep -qr '"precision=bfloat16"' %t && %verify %t/*.json
// F16: "type": "_Float16"
// F16-NEXT: "format": "f16"
// BF16: "type": "__bf16"
// BF16-NEXT: "format": "bf16"

#include <roundoff.h>

#define IN ROUNDOFF_RANGE

#ifdef NATIVE
#define float _Float16
#define double _Float16
#endif

// HALF: 'product' is at most 0.00098 [
// SAME: 'product' is at most 0.00098 [
// BRAIN: 'product' is at most 0.0079 [
double product(double a IN(1, 2), float b IN(1, 2)) { return a * b; }

// HALF: 'square' is unbounded: this multiplication may overflow
// SAME: 'square' is unbounded: this multiplication may overflow
// BRAIN: 'square' is at most 257 [
float square(float x IN(0, 300)) { return x * x; }

// All these squares are subnormal halves.
// HALF: 'faint' is at most 3e-08 [
// SAME: 'faint' is at most 3e-08 [
// BRAIN: 'faint' is at most 3.8e-09 [
float faint(float x IN(1e-4, 1e-3)) { return x * x; }

// HALF: 'guarded' is unbounded: this division may divide by zero through rounding
// SAME: 'guarded' is unbounded: this division may divide by zero through rounding
// BRAIN: 'guarded' is at most
float guarded(float x IN(0, 1)) { return x / (x + (float)1e-9); }

// HALF: 'lowPass' is at most 0.0049 for every
// SAME: 'lowPass' is at most 0.0049 for every
// BRAIN: 'lowPass' is at most 0.04 for every
float lowPass(const float *in IN(-1, 1), unsigned long n) {
  float level = 0;
  for (unsigned long i = 0; i < n; i++)
    level += (in[i] - level) / 8;
  return level;
}

// The clock stalls, at 2048 or at 256.
// CHECK: 'ramp' is unbounded
float ramp(float x IN(0, 1)) {
  float sum = 0;
  for (float t = 0; t < 3000; t += 1)
    sum += x;
  return sum;
}

#ifndef NATIVE
// HALF: 'sigmoid' is at most 0.0009 [
// HALF: assuming that expf16 is accurate to 2 ulps
// BRAIN: 'sigmoid' is at most 0.007
// BRAIN: assuming that expbf16 is accurate to 2 ulps
float sigmoid(float x IN(-20, 20)) { return 1 / (1 + __builtin_expf(-x)); }

// HALF: 'large' are invalid: ROUNDOFF_RANGE goes beyond the format that the option precision chooses
// BRAIN: 'large' is at most 4.6e-41 [
float large(float x IN(0, 1e6)) { return x / 1024; }

// A count need not fit the format.
// HALF: 'counted' is at most 0.00098 [
// BRAIN: 'counted' is at most 0.0079 [
float counted(int n IN(0, 2 * 1e6), float a IN(1, 2)) { return n > 1999999 ? a * a : a; }
#endif
