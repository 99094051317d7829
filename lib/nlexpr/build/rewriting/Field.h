// A prime field, in which to test identities. Two rational functions that
// differ agree at a random point with a negligible chance (Schwartz and
// Zippel).

#ifndef ROUNDOFF_NLEXPR_BUILD_REWRITING_FIELD_H
#define ROUNDOFF_NLEXPR_BUILD_REWRITING_FIELD_H

#include <algorithm>
#include <cstdint>

namespace roundoff::rewriting {

constexpr uint64_t Prime = (uint64_t(1) << 63) - 25;

inline uint64_t fieldSum(uint64_t A, uint64_t B) { return (A + B) % Prime; }
inline uint64_t fieldNegation(uint64_t A) { return (Prime - A) % Prime; }
inline uint64_t upToSign(uint64_t A) { return std::min(A, fieldNegation(A)); }

inline uint64_t fieldProduct(uint64_t A, uint64_t B) {
  return __extension__ uint64_t(static_cast<unsigned __int128>(A) * B % Prime);
}

inline uint64_t fieldPower(uint64_t A, uint64_t Power) {
  uint64_t Result = 1;
  for (; Power != 0; Power /= 2) {
    Result = Power % 2 ? fieldProduct(Result, A) : Result;
    A = fieldProduct(A, A);
  }
  return Result;
}

/// Zero for zero.
inline uint64_t fieldInverse(uint64_t A) { return fieldPower(A, Prime - 2); }

/// An element that has no algebraic relation to the two.
inline uint64_t scrambled(uint64_t State, uint64_t Word) {
  State = (State + Word + 1) * 0x9e3779b97f4a7c15;
  State = (State ^ State >> 31) * 0xbf58476d1ce4e5b9;
  return (State ^ State >> 29) % Prime;
}

} // namespace roundoff::rewriting

#endif
