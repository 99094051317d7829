#include "lower/fpenv/Settings.h"

#include "lower/Compat.h"
#include "lower/annotations/Annotations.h"

#include "clang/AST/ASTContext.h"
#include "clang/AST/Attr.h"
#include "clang/AST/ExprCXX.h"
#include "clang/Basic/Builtins.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Basic/TargetInfo.h"
#include "clang/Basic/TargetOptions.h"

using namespace clang;

bool roundoff::hasFastMath(const LangOptions &Language, const Build &Made) {
  return Made.HasFastMath || Language.FastMath || Language.UnsafeFPMath ||
         Language.AllowFPReassoc || Language.AllowRecip || Language.ApproxFunc;
}

namespace roundoff::lowering {

namespace {

bool isDirected(FPOptions Options) {
  return Options.getRoundingMode() != llvm::RoundingMode::NearestTiesToEven ||
         Options.getAllowFEnvAccess();
}

/// On some targets Clang 14 forgets that the rounding mode may change, which
/// does not keep the program from changing it.
bool hasForgottenDirection(const ASTContext &Context,
                           const CodeGenOptions &CodeGen) {
  if (Context.getTargetInfo().hasStrictFP() ||
      Context.getLangOpts().ExpStrictFP)
    return false;
  if (llvm::is_contained(CodeGen.CommandLineArgs, "-frounding-math"))
    return true;
  const SourceManager &Sources = Context.getSourceManager();
  for (unsigned K = 0; K < Sources.local_sloc_entry_size(); ++K) {
    const SrcMgr::SLocEntry &Entry = Sources.getLocalSLocEntry(K);
    if (!Entry.isFile() || isSystem(Entry.getFile().getFileCharacteristic()))
      continue;
    if (auto Text = Entry.getFile().getContentCache().getBufferDataIfLoaded();
        Text && Text->contains("FENV_ACCESS"))
      return true;
  }
  return false;
}

bool forcesVectors(const LoopHintAttr &Hint) {
  switch (Hint.getOption()) {
  case LoopHintAttr::Vectorize:
  case LoopHintAttr::VectorizeWidth:
  case LoopHintAttr::VectorizePredicate:
  case LoopHintAttr::Interleave:
  case LoopHintAttr::InterleaveCount:
    return Hint.getState() != LoopHintAttr::Disable;
  default:
    return false;
  }
}

bool adds(const Expr &Operation) {
  if (const auto *Binary = dyn_cast<BinaryOperator>(&Operation))
    return Binary->isAdditiveOp() || Binary->getOpcode() == BO_AddAssign ||
           Binary->getOpcode() == BO_SubAssign ||
           Binary->getType()->isAnyComplexType();
  const auto *Unary = dyn_cast<UnaryOperator>(&Operation);
  return Unary && Unary->isIncrementDecrementOp();
}

/// Whether CodeGen emits no instruction for the call, as for creal.
bool handsOnOperand(const CallExpr &Call) {
  auto IsComplex = [](const Expr *E) {
    return E->getType()->isAnyComplexType();
  };
  unsigned Id = Call.getBuiltinCallee();
  return Id == Builtin::BI__arithmetic_fence ||
         (Id &&
          (IsComplex(&Call) || llvm::any_of(Call.arguments(), IsComplex)));
}

} // namespace

void Settings::checkRead(const DeclaratorDecl &D) const {
  if (build().Refusal)
    Track.giveUp(*build().Refusal);
  for (const std::string &Assumed : build().Assumptions)
    Track.assume(Assumed);
  const auto *Function = dyn_cast<FunctionDecl>(&D);
  const SourceManager &Sources = context().getSourceManager();
  for (const Exclusion &Each : build().Exclusions) {
    bool Applies = Each.By == Exclusion::Cause::Pragma && Function &&
                   Function->isTemplateInstantiation();
    for (const Decl *Other : D.redecls())
      Applies |=
          Other->getLocation().isValid() &&
          Sources.isPointWithin(Sources.getExpansionLoc(Other->getLocation()),
                                Each.Names.getBegin(), Each.Names.getEnd());
    if (Applies && Each.Why.empty())
      allowRewriting();
    else if (Applies)
      Track.refuse(Each.Why);
  }
}

/// GCC inlines no other function across floating-point options; see
/// can_inline_edge_by_limits_p in its ipa-inline.cc.
void Settings::checkInlining(const FunctionDecl &Definition) const {
  if (!Definition.hasAttr<AlwaysInlineAttr>())
    return;
  for (const Exclusion &Each : build().Exclusions)
    if (Each.Why.empty())
      allowRewriting();
    else if (Each.By != Exclusion::Cause::Error)
      Track.giveUp("it is always inlined, and " + Each.Why);
}

void Settings::checkFlags() const {
  if (!IgnoresFastMath || IsFlushAskedFor)
    Flushes.noteFlags(Files.current());
  if (const auto &Why = build().Refusal ? build().Refusal : build().Rewriting)
    Track.giveUp(*Why);
  const CodeGenOptions &CodeGen = Files.current().CodeGen;
  if (!CodeGen.LimitFloatPrecision.empty())
    Track.giveUp("-flimited-precision approximates library functions; compile "
                 "this file without it");
}

void Settings::checkTarget(QualType T) const {
  const TargetInfo &Target = context().getTargetInfo();
  // FLT_EVAL_METHOD can be 0 where the x87 computes doubles.
  bool Excess = Target.getTriple().isX86()
                    ? !Target.hasFeature("sse2")
                    : Target.getTriple().getArch() == llvm::Triple::m68k;
  const uint64_t Size = context().getTypeSize(T);
  if (build().HasShortX87 && Size > 64)
    Track.refuse("-mpc32 and -mpc64 make the x87 round 'long double' to fewer "
                 "bits; compile without them");
  if (Excess && Size <= context().getTypeSize(context().DoubleTy))
    Track.refuse("this target computes with x87 excess precision; compile "
                 "with -msse2 -mfpmath=sse");
}

/// Builder::exposeProducts needs a product to be fused in all of its uses or in
/// none. LLVM breaks that for PowerPC, and for a changing list of the
/// processors of these other two.
bool Settings::mayFuseSomeUses() const {
  const TargetInfo &Target = context().getTargetInfo();
  const llvm::Triple &Triple = Target.getTriple();
  auto IsNamed = [](const std::string &Processor) {
    return !Processor.empty() && Processor.rfind("generic", 0) != 0;
  };
  bool IsTuned = HasMetTargetAttribute || IsNamed(Target.getTargetOpts().CPU) ||
                 IsNamed(Target.getTargetOpts().TuneCPU);
  return !isGcc() && (Triple.isPPC() ||
                      (IsTuned && (Triple.isAArch64() || Triple.isRISCV())));
}

/// No pragma takes back what a flag allows: the back end goes by attributes of
/// the function, and on some targets Clang ignores float_control.
bool Settings::rewrites(FPOptions Options) const {
  const LangOptions &Language = context().getLangOpts();
  return IsRewritingAskedFor || hasFastMath(Language, build()) ||
         Options.getAllowFPReassociate() || Options.getAllowReciprocal() ||
         Options.getAllowApproxFunc();
}

void Settings::checkRewriting() const {
  const llvm::Triple &Target = context().getTargetInfo().getTriple();
  if (!Target.isX86() && !Target.isAArch64() && !Target.isARM() &&
      !Target.isThumb() && !Target.isRISCV())
    Track.refuse("the estimates that fast math may use on this target are not "
                 "known; compile this code without it");
  if (const std::optional<std::string> &Flag = build().RoughEstimates)
    Track.refuse(*Flag + " lets fast math use estimates of unknown accuracy; "
                         "compile without it");
  // The vectoriser may now use units that flush.
  const TargetInfo &Features = context().getTargetInfo();
  if (build().FlushesIfVectorized || Features.hasFeature("neon") ||
      Features.hasFeature("mve"))
    Flushes.noteVectors(Files.current());
  Track.assume("the compiler keeps to the documented laws of fast math, and "
               "does not mix the function's arithmetic with a caller's");
}

bool Settings::padsLanes() const {
  constexpr unsigned FirstThatPads = 22;
  unsigned Version = FirstThatPads;
  StringRef Compiler = build().Compiler;
  if (Compiler.consume_front("clang "))
    Compiler.consumeInteger(10, Version);
  return !isGcc() && Version >= FirstThatPads && build().PacksScalars;
}

Latitude Settings::latitude(const Expr &Operation, QualType T) const {
  const LangOptions &Language = context().getLangOpts();
  FPOptions Options = Operation.getFPFeaturesInEffect(Language);
  checkTarget(T);
  if (Operation.getType()->isVectorType())
    Flushes.noteVectors(Files.current());

  Latitude Allowed;
  // Under -ffp-contract=fast the back end fuses whatever the pragmas say.
  Allowed.FusesAcross =
      build().FusesAnywhere || Options.allowFPContractAcrossStatement() ||
      Language.getDefaultFPContractMode() == LangOptions::FPM_Fast;
  Allowed.FusesWithin = Options.allowFPContractWithinStatement();
  Allowed.AnyDirection =
      isDirected(Options) || (build().HasLooseDoubleSums && adds(Operation) &&
                              context().getTypeSize(T) == 64);
  // Without infinities, the back end turns (x + 1) * y into fma(x, y, y).
  const bool MultipliesOut = Allowed.FusesAcross && !isGcc() &&
                             (Options.getNoHonorInfs() || Language.NoHonorInfs);
  if (!IgnoresFastMath && (rewrites(Options) || MultipliesOut)) {
    checkRewriting();
    return {false, false, Allowed.AnyDirection, true};
  }
  if (Allowed.FusesAcross && mayFuseSomeUses())
    Track.refuse("-ffp-contract=fast for this processor may give one result "
                 "two values; use -ffp-contract=on");
  return Allowed;
}

bool Settings::allowsAnyDirection(const FunctionDecl &Definition) {
  if (auto Known = Directed.find(&Definition); Known != Directed.end())
    return Known->second;
  checkRead(Definition);
  HasMetTargetAttribute |= Definition.hasAttr<TargetAttr>();
  if (const auto *Target = Definition.getAttr<TargetAttr>())
    for (const char *Feature : {"no-sse", "387", "general-regs-only"})
      if (Target->getFeaturesStr().contains(Feature))
        Track.refuse("the target attribute of " + inQuotes(nameOf(Definition)) +
                     " may bring x87 excess precision; remove " +
                     inQuotes(Feature));
  const LangOptions &Language = context().getLangOpts();
  const Unit &In = Files.current();
  if (!Forgotten.count(&In))
    Forgotten[&In] = hasForgottenDirection(In.Context, In.CodeGen);
  bool Found = Forgotten[&In] ||
               isDirected(FPOptions::defaultWithoutTrailingStorage(Language));
  forEachStatement(Definition.getBody(), [&](const Stmt &S) {
    if (const auto *E = dyn_cast<Expr>(&S))
      Found |= isDirected(E->getFPFeaturesInEffect(Language));
  });
  return Directed[&Definition] = Found;
}

void Settings::checkHints(const AttributedStmt &S) const {
  for (const Attr *Each : S.getAttrs())
    if (const auto *Hint = dyn_cast<LoopHintAttr>(Each);
        Hint && forcesVectors(*Hint))
      allowRewriting();
}

bool Settings::foldsDirected(const Expr &Operation) const {
  llvm::RoundingMode Mode =
      Operation.getFPFeaturesInEffect(context().getLangOpts())
          .getRoundingMode();
  return Mode != llvm::RoundingMode::NearestTiesToEven &&
         Mode != llvm::RoundingMode::Dynamic;
}

bool Settings::emitsFma(QualType T) const {
  const uint64_t Size = context().getTypeSize(T);
  return Size == 32 ? build().EmitsFloatFma
                    : Size == 64 && build().EmitsDoubleFma;
}

/// Elsewhere, LLVM's PromoteFloat may keep a result as a float, and an
/// operation on
/// `__fp16` may have been narrowed to be such a one. An attribute may take the
/// instructions away.
HalfArithmetic Settings::halfArithmetic(QualType T) const {
  const TargetInfo &Target = context().getTargetInfo();
  const llvm::Triple &Triple = Target.getTriple();
  const bool RoundsEach =
      Triple.isX86() || Triple.isAArch64() || Triple.isRISCV() ||
      (Target.hasFeature("fullfp16") && !HasMetTargetAttribute);
  if (T->isHalfType())
    return RoundsEach || isGcc() ? HalfArithmetic::Native
                                 : HalfArithmetic::Unknown;
  if (T->isBFloat16Type() && Triple.isX86() &&
      !usesExcessPrecision(T, context()))
    Flushes.allowUnit();
  if (build().Halves)
    return T->isFloat16Type() ? *build().Halves : HalfArithmetic::Unknown;
  if (usesExcessPrecision(T, context()))
    return RoundsEach ? HalfArithmetic::Promoted
                      : HalfArithmetic::PromotedFurther;
  return RoundsEach && T->isFloat16Type() ? HalfArithmetic::Native
                                          : HalfArithmetic::Unknown;
}

bool Settings::ignoresSignOfZero() const {
  auto Ignores = [](const Unit *In) {
    return In->Context.getLangOpts().NoSignedZero || In->Made.HasFastMath;
  };
  return IsRewritingAskedFor || Ignores(&Files.home()) ||
         llvm::any_of(Files.linked(), Ignores);
}

bool Settings::hasStrictAliasing() const {
  return build().MayAliasStrictly || !Files.current().CodeGen.RelaxedAliasing;
}

bool Settings::usesVectorLibrary() const {
  return build().HasVectorLibrary ||
         unsigned(Files.current().CodeGen.getVecLib()) != 0;
}

bool Settings::mayBeBareProduct(const Expr &Operand) const {
  Track.step();
  const Expr *E = Operand.IgnoreParens();
  if (E->isGLValue() || !E->getType()->hasFloatingRepresentation())
    return false;
  if (const auto *Cast = dyn_cast<CastExpr>(E))
    return mayBeBareProduct(*Cast->getSubExpr());
  if (const auto *Unary = dyn_cast<UnaryOperator>(E))
    return mayBeBareProduct(*Unary->getSubExpr());
  if (const auto *Call = dyn_cast<CallExpr>(E))
    return handsOnOperand(*Call);
  if (const auto *Binary = dyn_cast<BinaryOperator>(E)) {
    if (Binary->isCommaOp() || Binary->getOpcode() == BO_Assign)
      return mayBeBareProduct(*Binary->getRHS());
    return Binary->getOpcode() == BO_Mul || Binary->getOpcode() == BO_MulAssign;
  }
  if (const auto *Either = dyn_cast<ConditionalOperator>(E))
    return mayBeBareProduct(*Either->getTrueExpr()) ||
           mayBeBareProduct(*Either->getFalseExpr());
  return true;
}

} // namespace roundoff::lowering
