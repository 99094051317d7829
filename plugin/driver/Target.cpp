#include "driver/Target.h"

#include "driver/ClangFlags.h"

#include "clang/Basic/TargetInfo.h"
#include "clang/Basic/Version.h"
#include "clang/Lex/HeaderSearch.h"
#include "clang/Lex/Preprocessor.h"
#include "llvm/Support/StringSaver.h"

namespace roundoff {
namespace {

constexpr unsigned AnyBits = ~0U;

/// Those whose scalar arithmetic, in hardware or in the compiler's library, is
/// that of IEEE 754. By name, since the list differs between versions of LLVM.
bool followsIeee(const llvm::Triple &Target) {
  const llvm::StringRef Name = llvm::Triple::getArchTypeName(Target.getArch());
  return llvm::any_of(
      std::array{"i386", "x86_64", "arm", "thumb", "aarch64", "riscv",
                 "powerpc", "s390x", "wasm", "mips", "sparc", "loongarch",
                 "avr", "msp430", "m68k"},
      [&](const char *Family) { return startsWith(Name, Family); });
}

/// Goes by the headers that would be found, since a file need not include any.
std::optional<Libm> findLibrary(clang::CompilerInstance &CI) {
  const llvm::Triple &Target = CI.getTarget().getTriple();
  if (Target.isMusl())
    return Libm::Musl;
  // Clang searches the host's folders for other targets too.
  const std::optional<Libm> Gnu =
      Target.isOSLinux() && Target.isGNUEnvironment()
          ? std::optional(Libm::Glibc)
          : std::nullopt;
  // A library's forks keep its headers, and so come first.
  const std::pair<const char *, std::optional<Libm>> Marks[] = {
      {"picolibc.h", std::nullopt},   {"bits/uClibc_config.h", std::nullopt},
      {"emscripten.h", std::nullopt}, {"llvm-libc-macros", std::nullopt},
      {"newlib.h", Libm::Newlib},     {"bits/alltypes.h", Libm::Musl},
      {"gnu/libc-version.h", Gnu}};
  const clang::HeaderSearch &Search =
      CI.getPreprocessor().getHeaderSearchInfo();
  for (const clang::DirectoryLookup &Folder :
       llvm::make_range(Search.search_dir_begin(), Search.search_dir_end()))
    for (const auto &[Header, Library] : Marks)
      if (CI.getVirtualFileSystem().exists(Folder.getName() + "/" + Header))
        return Library;
  return Gnu;
}

Words frontEndLine(clang::CompilerInstance &CI) {
  Words Line = CI.getCodeGenOpts().CommandLineArgs;
  if (!Line.empty())
    return Line;
  llvm::BumpPtrAllocator Room;
  llvm::StringSaver Saver(Room);
  llvm::SmallVector<const char *> Generated;
  CI.getInvocation().generateCC1CommandLine(
      Generated,
      [&](const llvm::Twine &Word) { return Saver.save(Word).data(); });
  return {Generated.begin(), Generated.end()};
}

void describeClang(clang::CompilerInstance &CI, Build &Made) {
  const llvm::StringRef Defined = CI.getPreprocessor().getPredefines();
  const auto Has = [&](llvm::StringRef Name, unsigned Bits) {
    const llvm::StringRef Value =
        Defined.split("#define " + Name.str() + " ").second.split('\n').first;
    unsigned Number = 0;
    return !Value.getAsInteger(0, Number) && (Number & Bits);
  };
  const llvm::Triple &Target = CI.getTarget().getTriple();
  // Where it may set errno, fma stays a call.
  const bool IsIntrinsic = !CI.getLangOpts().MathErrno ||
                           Target.isGNUEnvironment() || Target.isOSMSVCRT();
  Made.HasLooseDoubleSums = hasLooseDoubleSums(Has);
  Made.EmitsFloatFma = IsIntrinsic && hasFma(Has, 32);
  Made.EmitsDoubleFma = IsIntrinsic && hasFma(Has, 64);

  const clang::TargetOptions &Asked = CI.getTargetOpts();
  const clang::CodeGenOptions &CodeGen = CI.getCodeGenOpts();
  // See UseNEONForSinglePrecisionFP in LLVM's ARMSubtarget.
  const bool ComputesOnNeon =
      (Target.isARM() || Target.isThumb()) && Has("__ARM_NEON", AnyBits) &&
      (llvm::is_contained(Asked.Features, "+neonfp") ||
       Asked.FPMath == "neon" || Asked.CPU == "swift" || Target.isOSDarwin());
  Made.PacksScalars = CodeGen.VectorizeSLP || CodeGen.PrepareForLTO ||
                      CodeGen.PrepareForThinLTO;
  if (Target.isX86() || !CodeGen.Reciprocals.empty())
    Made.EstimatedLanes = Target.isX86() ? Binary32 : Binary64;
  Made.FlushesIfVectorized = hasFlushingVectors(Has, /*IsGcc=*/false);
  Made.FlushesByUnit =
      ComputesOnNeon || (Made.FlushesIfVectorized &&
                         (Made.PacksScalars || CodeGen.VectorizeLoop));
}

} // namespace

/// Seen in the code for four products in a row: Clang 14 uses NEON, and both
/// compilers use MVE. AltiVec flushes too, unless VSX takes its place.
bool hasFlushingVectors(MacroTest Has, bool IsGcc) {
  constexpr unsigned MveFloats = 2;
  return Has("__ARM_FEATURE_MVE", MveFloats) ||
         (!IsGcc && Has("__arm__", AnyBits) && Has("__ARM_NEON", AnyBits)) ||
         (!IsGcc && Has("__ALTIVEC__", AnyBits) && !Has("__VSX__", AnyBits));
}

/// The __aeabi_dadd of GCC 12.2 gives 0x1.fffffffe5d5eep-1 for
/// 1 - 0x1.a2a1109be7f2dp-33, which is the farther neighbour. Clang may be
/// linked with it too.
bool hasLooseDoubleSums(MacroTest Has) {
  return Has("__arm__", AnyBits) && !Has("__ARM_FP", 8);
}

bool hasFma(MacroTest Has, unsigned Width) {
  // __ARM_FP has the bit 4 for floats and 8 for doubles.
  return Has("__FMA__", AnyBits) || Has("__FMA4__", AnyBits) ||
         (Has("__ARM_FEATURE_FMA", AnyBits) && Has("__ARM_FP", Width / 8)) ||
         Has("__riscv_flen", ~(Width - 1));
}

void describeTarget(clang::CompilerInstance &CI, Build &Made) {
  const llvm::Triple &Target = CI.getTarget().getTriple();
  if (Target.isNVPTX() || Target.isAMDGPU() || CI.getLangOpts().OpenCL ||
      CI.getLangOpts().CUDAIsDevice)
    Made.Refusal = "code for a GPU need not round as IEEE 754 does; analyse it "
                   "as C or C++ for the host";
  else if (!followsIeee(Target))
    Made.refuse("the target '" + Target.str() +
                "' is not known to round as IEEE 754 does");
  if (Made.Compiler.empty())
    Made.Compiler = "clang " CLANG_VERSION_STRING;
  vetClangFlags(frontEndLine(CI), Made);
  if (!Made.IsGcc)
    describeClang(CI, Made);
  Made.Library = findLibrary(CI);
}

} // namespace roundoff
