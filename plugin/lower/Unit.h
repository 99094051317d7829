// A parsed file, with what its AST does not tell of the way it is compiled.

#ifndef ROUNDOFF_LOWER_UNIT_H
#define ROUNDOFF_LOWER_UNIT_H

#include "nlexpr/build/Libm.h"
#include "number/Format.h"

#include "clang/Basic/SourceLocation.h"
#include "llvm/Support/Error.h"

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace clang {
class ASTContext;
class CodeGenOptions;
class LangOptions;
class NamedDecl;
} // namespace clang

namespace roundoff {

/// Concerns each function and constant whose name is declared in a range.
struct Exclusion {
  enum class Cause : uint8_t {
    /// Clang could not read it.
    Error,
    /// Its options also reach what must be inlined into it.
    Attribute,
    /// Its options also reach the templates that are instantiated meanwhile.
    Pragma
  };

  Cause By;
  /// Locations in files, not in macros.
  clang::SourceRange Names;
  /// Empty if the range only asks for fast math, and so is not refused.
  std::string Why;
};

/// How a compiler computes in a format of 16 bits.
enum class HalfArithmetic : uint8_t {
  /// Each result is rounded to it.
  Native,
  /// Operators pass floats to each other, and the last result is rounded.
  Promoted,
  /// The same, but other uses may get that result unrounded too.
  PromotedFurther,
  /// Any use may get any result as a float, or rounded.
  Unknown
};

inline bool promotes(HalfArithmetic How) {
  return How == HalfArithmetic::Promoted ||
         How == HalfArithmetic::PromotedFurther;
}

inline bool mayKeepExcess(HalfArithmetic How) {
  return How == HalfArithmetic::PromotedFurther ||
         How == HalfArithmetic::Unknown;
}

struct Build {
  /// As `gcc 12.2.0`.
  std::string Compiler = {};
  /// Whether GCC makes the object code, rather than Clang.
  bool IsGcc = false;
  /// Why the AST may not be what is compiled. Nothing is then taken from it.
  std::optional<std::string> Refusal = {};
  /// Why its functions' arithmetic is not modelled. Its constants still hold.
  std::optional<std::string> Rewriting = {};
  /// Whether it has a part of fast math that Clang's front end never sees.
  bool HasFastMath = false;
  /// A flag that makes estimates rougher than the laws of fast math allow.
  std::optional<std::string> RoughEstimates = {};
  /// Whether Clang may pack scalars into vectors,
  bool PacksScalars = false;
  /// and the widest format whose divisions it may then estimate.
  std::optional<Format> EstimatedLanes = {};
  /// Whether a flag that Clang's front end never sees has subnormals flushed.
  bool FlushesByMode = false;
  /// Whether the compiler may move floats to a unit that flushes subnormals,
  bool FlushesByUnit = false;
  /// and whether it would if the code turned the vectoriser on.
  bool FlushesIfVectorized = false;
  std::vector<Exclusion> Exclusions = {};
  /// What a bound takes on trust about the compiler.
  std::vector<std::string> Assumptions = {};
  /// Whether any product may fuse with any sum, whatever the AST says.
  bool FusesAnywhere = false;
  /// Whether the compiler turns `fmaf`, and `fma`, into a fused instruction.
  bool EmitsFloatFma = false, EmitsDoubleFma = false;
  /// Whether a conversion to a narrower format and back may be left out.
  bool DropsRoundTrips = false;
  /// Whether sums of doubles may go to libgcc's routine for ARM.
  bool HasLooseDoubleSums = false;
  /// Whether GCC may call vector versions of library functions.
  bool HasVectorLibrary = false;
  /// Whether some code may have strict aliasing, whatever the command says.
  bool MayAliasStrictly = false;
  bool HasUnsignedBitFields = false;
  /// Whether a literal without a suffix is a `float`.
  bool HasFloatLiterals = false;
  /// Whether the x87 is set to round to fewer than its 64 bits.
  bool HasShortX87 = false;
  /// For `_Float16`, if the compiler is not the Clang that has parsed the file.
  std::optional<HalfArithmetic> Halves = {};
  /// Whether `__fp16` has ARM's format without infinities.
  bool HasAlternativeHalves = false;
  std::optional<Libm> Library = {};
  /// What its relative paths start from, if not the current directory.
  std::optional<std::string> Directory = {};

  /// The first reason stays.
  void refuse(std::string Why) {
    if (!Refusal)
      Refusal = std::move(Why);
  }
};

/// Whether the flags let the compiler rewrite all the arithmetic.
bool hasFastMath(const clang::LangOptions &Language, const Build &Made);

/// Whether the flags may have the processor set to flush subnormals.
bool flushesByMode(const clang::LangOptions &Language,
                   const clang::CodeGenOptions &CodeGen, const Build &Made);

struct Unit {
  clang::ASTContext &Context;
  const clang::CodeGenOptions &CodeGen;
  Build Made;
  /// What is known of its statics, which takes a walk of the whole unit.
  mutable std::map<const clang::NamedDecl *, bool> NeverWritten = {};
};

struct Definition {
  const Unit *Home;
  const clang::NamedDecl *Defined;
};

bool isWeak(const clang::NamedDecl &D);

/// The name by which the linker knows a function or variable.
std::string symbolOf(const clang::NamedDecl &D);

/// The files of a program.
class Linker {
public:
  virtual ~Linker() = default;

  /// Names the unit that is analysed, which the others may call back into.
  virtual void setHome(const Unit &Own) = 0;

  /// A file and its flag, as `'fast.cpp', which has -ffast-math`, if that may
  /// compile an inline function to other arithmetic than the unit does.
  virtual std::optional<std::string> findOtherCopies() = 0;

  /// Each definition of the function or variable that \p Declared names. It
  /// fails if a file that may hold one cannot be read. The units live as long
  /// as the linker.
  virtual llvm::Expected<std::vector<Definition>>
  definitionsOf(const clang::NamedDecl &Declared) = 0;
};

} // namespace roundoff

#endif
