// Each target and compiler rounds the formats of 16 bits in its own places.
// REQUIRES: x86
// RUN: %check %s -- --target=aarch64-linux-gnu -march=armv8.2-a+fp16 -ffp-contract=off | FileCheck %s --check-prefixes=CHECK,NATIVE
// RUN: %plugin -fsyntax-only --target=armv7-linux-gnueabihf -ffp-contract=off %s 2>&1 | FileCheck %s --check-prefixes=CHECK,KEPT
// RUN: rm -rf %t && mkdir %t && cd %t
// RUN: %database "gcc -I%root/include -D__fp16=_Float16 -c %s" && %roundoff -p . | FileCheck %s --check-prefixes=CHECK,KEPT,GCC

#include <roundoff.h>

#define IN ROUNDOFF_RANGE

// CHECK: 'product' is at most 0.00098
_Float16 product(const _Float16 a[2] IN(1, 2), __fp16 *unused) { return a[0] * a[1]; }

// CHECK: 'stored' is at most 0.00025
void stored(float x IN(0, 1), __fp16 *out) { *out = x; }

// NATIVE: 'chain' is at most 0.0079
// GCC: 'chain' is at most 0.004
_Float16 chain(const _Float16 a[4] IN(1, 2)) { return a[0] * a[1] + a[2] * a[3] + a[0]; }

// Where one use may get the product as a float, it need not cancel.
// NATIVE: 'twice' is at most 0 [
// KEPT: 'twice' is at most 0.002
float twice(const _Float16 a[2] IN(1, 2)) {
  _Float16 p = a[0] * a[1];
  return (float)p - (float)p;
}

// Nor need a rest make up for a rounding, unless its halves are volatile.
// NATIVE: 'split' is at most 1.2e-07
// KEPT: 'split' is at most 0.00098
float split(float x IN(1, 2)) {
  _Float16 high = x, low = x - (float)high;
  return (float)high + (float)low;
}

// CHECK: 'pinned' is at most 1.2e-07
float pinned(float x IN(1, 2)) {
  volatile _Float16 high = x, low = x - (float)high;
  return (float)high + (float)low;
}

// CHECK: 'bits' is at most 0 [
int bits(const _Float16 a[1] IN(1, 2)) {
  union { _Float16 number; unsigned short word; } u = {a[0]};
  return u.word >> 10;
}
