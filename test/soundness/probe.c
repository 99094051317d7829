/* Calls the maths library that it is linked with, for LibmProbe.cpp. Each
 * request on standard input is answered on standard output. libm.py defines
 * UNARY(F, T, S) and BINARY(F, T, S) as lists of F(name, T, S). */

#define _GNU_SOURCE
#include <complex.h>
#include <float.h>
#include <math.h>
#include <string.h>

struct Message {
  char Name[24];
  short Precision, Mode, Flushes, Unused;
  /* The operands, and then the results. */
  char Numbers[3][16];
};

#ifdef _NEWLIB_VERSION
/* There is no operating system in this library, but qemu-arm emulates Linux. */
static long systemCall(long Number, long A, const void *B, long C) {
  register long R7 __asm__("r7") = Number, R0 __asm__("r0") = A;
  register long R1 __asm__("r1") = (long)B, R2 __asm__("r2") = C;
  __asm__ volatile("svc 0" : "+r"(R0) : "r"(R7), "r"(R1), "r"(R2) : "memory");
  return R0;
}
#define read(...) systemCall(3, __VA_ARGS__)
#define write(...) systemCall(4, __VA_ARGS__)
#define setMode(Mode) ((void)(Mode))
int main(void);
void _start(void) { systemCall(1, main(), 0, 0); }
#else
#include <fenv.h>
#include <unistd.h>
static void setMode(int Mode) {
  static const int Modes[] = {FE_TONEAREST, FE_DOWNWARD, FE_UPWARD,
                              FE_TOWARDZERO};
  fesetround(Modes[Mode]);
}
#endif

/* Bit 0 flushes results, and bit 1 operands. ARM has one switch for both. */
static void setFlushes(int Flushes) {
#if defined __x86_64__
  unsigned Others = __builtin_ia32_stmxcsr() & ~0x8040U;
  __builtin_ia32_ldmxcsr(Others | (Flushes & 1) << 15 | (Flushes & 2) << 5);
#elif defined __aarch64__
  unsigned Others = __builtin_aarch64_get_fpcr() & ~(1U << 24);
  __builtin_aarch64_set_fpcr(Others | (Flushes != 0) << 24);
#elif defined __ARM_FP
  unsigned Others = __builtin_arm_get_fpscr() & ~(1U << 24);
  __builtin_arm_set_fpscr(Others | (Flushes != 0) << 24);
#else
  (void)Flushes;
#endif
}

#define WHEN(name, ...)                                                        \
  if (strcmp(M->Name, name) == 0) {                                            \
    __VA_ARGS__;                                                               \
  } else
#define OF_ONE(name, T, S) WHEN(#name, R = name##S(X))
#define OF_TWO(name, T, S) WHEN(#name, R = name##S(X, Y))

#define ANSWER(T, S)                                                           \
  static int answer##S(struct Message *M) {                                    \
    T X, Y, Z, R = 0, Other;                                                   \
    int Whole = 0;                                                             \
    memcpy(&X, M->Numbers[0], sizeof X);                                       \
    memcpy(&Y, M->Numbers[1], sizeof Y);                                       \
    memcpy(&Z, M->Numbers[2], sizeof Z);                                       \
    UNARY(OF_ONE, T, S)                                                        \
    BINARY(OF_TWO, T, S)                                                       \
    WHEN("sincos.sin", sincos##S(X, &R, &Other))                               \
    WHEN("sincos.cos", sincos##S(X, &Other, &R))                               \
    WHEN("cabs", R = cabs##S(__builtin_complex(X, Y)))                         \
    WHEN("carg", R = carg##S(__builtin_complex(Y, X)))                         \
    WHEN("sqrt", R = sqrt##S(X))                                               \
    WHEN("fma", R = fma##S(X, Y, Z))                                           \
    WHEN("fmod", R = fmod##S(X, Y))                                            \
    WHEN("remainder", R = remainder##S(X, Y))                                  \
    WHEN("remquo", R = remquo##S(X, Y, &Whole), Whole %= 8)                    \
    WHEN("ldexp", R = ldexp##S(X, ilogb##S(Y)))                                \
    WHEN("scalbn", R = scalbn##S(X, ilogb##S(Y)))                              \
    WHEN("frexp", R = frexp##S(X, &Whole))                                     \
    return 0;                                                                  \
    Other = Whole;                                                             \
    memcpy(M->Numbers[0], &R, sizeof R);                                       \
    memcpy(M->Numbers[1], &Other, sizeof Other);                               \
    return 1;                                                                  \
  }

ANSWER(float, f)
ANSWER(double, )
#if LDBL_MANT_DIG > DBL_MANT_DIG
ANSWER(long double, l)
#endif
#if defined __GLIBC__ && LDBL_MANT_DIG != 113
ANSWER(_Float128, f128)
#endif

static int dispatch(struct Message *M) {
#if LDBL_MANT_DIG > DBL_MANT_DIG
  if (M->Precision == LDBL_MANT_DIG)
    return answerl(M);
#endif
#if defined __GLIBC__ && LDBL_MANT_DIG != 113
  if (M->Precision == 113)
    return answerf128(M);
#endif
  if (M->Precision == DBL_MANT_DIG)
    return answer(M);
  return M->Precision == FLT_MANT_DIG && answerf(M);
}

/* Standard input is a file, so each read gives whole messages. */
int main(void) {
  static struct Message Batch[256];
  for (long Size; (Size = read(0, Batch, sizeof Batch)) > 0;) {
    for (long K = 0; K < Size / (long)sizeof *Batch; ++K) {
      setMode(Batch[K].Mode);
      setFlushes(Batch[K].Flushes);
      if (!dispatch(&Batch[K]))
        return 1;
    }
    if (write(1, Batch, Size) != Size)
      return 1;
  }
  return 0;
}
