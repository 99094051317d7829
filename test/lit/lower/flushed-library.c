// Where subnormals are flushed, some library functions fail near them. The figures are those of glibc on x86-64.
// REQUIRES: x86
// RUN: %check %s -- -ffp-contract=off | FileCheck %s --check-prefixes=CHECK,GRADUAL --implicit-check-not=subnormals
// RUN: %check %s --flush-subnormals -- -ffp-contract=off | FileCheck %s --check-prefixes=CHECK,FLUSH,MODE
// RUN: %check %s -- -O2 -ffast-math -mfma | FileCheck %s --check-prefixes=CHECK,FLUSH --implicit-check-not="code for 'fma'"

#include <math.h>
#include <roundoff.h>

#define IN ROUNDOFF_RANGE

// The true root is 1.8e-15, and the library gives -5.6e-16.
// GRADUAL: 'root' is at most {{.*}}e-2{{[12]}} [
// FLUSH: 'root' is at most {{.*}}e-13 [
float root(float x IN(0x1p-147, 0x1p-147)) { return cbrtf(x); }

// Two subnormals give a NaN.
// GRADUAL: 'angle' is at most
// FLUSH: 'angle': subnormals may be flushed, and 'atan2' may then fail if both operands read as zero
float angle(float y IN(0, 1), float x IN(0, 1)) { return atan2f(y, x); }

// CHECK: 'testedAngle' is at most
float testedAngle(float y IN(0, 1), float x IN(0, 1)) { return fabsf(x) + fabsf(y) > 1e-30f ? atan2f(y, x) : 0; }

// CHECK: 'farAngle' is at most {{.*}}e-07
float farAngle(float y IN(0, 1), float x IN(1, 2)) { return atan2f(y, x); }

// GRADUAL: 'tinyRest' is at most
// FLUSH: 'tinyRest': subnormals may be flushed, and 'remainder' may then fail if its divisor is near them
float tinyRest(float x IN(0, 1e-36), float y IN(2e-38, 3e-38)) { return remainderf(x, y); }

// CHECK: 'rest' is at most
float rest(float x IN(0, 1), float y IN(3, 4)) { return remainderf(x, y); }

// GRADUAL: 'exponent' is at most 0 [
// FLUSH: 'exponent': subnormals may be flushed, and 'frexp' may then fail if its operand reads as zero
int exponent(float x IN(0, 1)) {
  int e;
  frexpf(x, &e);
  return e;
}

// CHECK: 'testedExponent' is at most
int testedExponent(float x IN(0, 1)) {
  int e = 0;
  if (x != 0)
    frexpf(x, &e);
  return e;
}

// CHECK: 'fused' is at most
// MODE: assuming that if subnormals are flushed, glibc's code for 'fma' meets no magnitude between 0 and 1e-270
double fused(double a IN(0, 1), double b IN(0, 1)) { return fma(a, b, a); }
