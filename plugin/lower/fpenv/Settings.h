// What the compiler's flags and pragmas allow it to do to an operation.

#ifndef ROUNDOFF_LOWER_FPENV_SETTINGS_H
#define ROUNDOFF_LOWER_FPENV_SETTINGS_H

#include "lower/Lower.h"
#include "lower/fpenv/Subnormals.h"
#include "lower/state/Trace.h"
#include "nlexpr/build/Libm.h"

#include "clang/AST/Expr.h"
#include "clang/Basic/CodeGenOptions.h"

namespace roundoff::lowering {

struct Latitude {
  /// A sum may be fused with a product in the same expression,
  bool FusesWithin = false;
  /// or with any product that reaches it.
  bool FusesAcross = false;
  bool AnyDirection = false;
  /// The laws of fast math apply. They cover contraction too.
  bool Rewrites = false;
};

/// It speaks of the current unit.
class Settings {
public:
  Settings(const Units &Files, Trace &Track, Subnormals &Flushes,
           const LowerOptions &Options)
      : Files(Files), Track(Track), Flushes(Flushes), Library(Options.Library),
        IgnoresFastMath(Options.IgnoresFastMath),
        IsFlushAskedFor(Options.FlushSubnormals) {}

  bool isGcc() const { return build().IsGcc; }
  const Build &build() const { return Files.current().Made; }

  /// Refuses a function or constant that may not be compiled as it was parsed.
  void checkRead(const clang::DeclaratorDecl &D) const;
  /// Refuses a function that a caller may compile under options of its own.
  void checkInlining(const clang::FunctionDecl &Definition) const;
  /// Refuses what no pragma can undo.
  void checkFlags() const;
  /// For an operation in type \p T. Refuses what the model does not cover.
  Latitude latitude(const clang::Expr &Operation, clang::QualType T) const;

  /// Whether any part of \p Definition may run in another rounding mode. The
  /// mode is dynamic, so it then reaches the rest, and the callees. Refuses
  /// attributes that change the arithmetic.
  bool allowsAnyDirection(const clang::FunctionDecl &Definition);

  /// Notes the loop hints that let the vectoriser reassociate.
  void checkHints(const clang::AttributedStmt &S) const;
  /// The code to come may be reordered, whatever its own flags say.
  void allowRewriting() const { IsRewritingAskedFor = true; }

  /// Whether the compiler rounds \p Operation other than to nearest when it
  /// evaluates a constant.
  bool foldsDirected(const clang::Expr &Operation) const;

  /// Whether a value may pass an idle operation, to fill a lane of a vector.
  bool padsLanes() const;

  /// The maths library that calls go to, if it is known.
  std::optional<Libm> library() const {
    return Library ? Library : build().Library;
  }

  /// Whether the compiler surely makes a fused instruction of a call to fma.
  bool emitsFma(clang::QualType T) const;

  /// For a type of 16 bits.
  HalfArithmetic halfArithmetic(clang::QualType T) const;

  /// Whether any unit so far lets the compiler take -0 for +0.
  bool ignoresSignOfZero() const;

  /// Whether the compiler may assume that pointers to two types never meet.
  bool hasStrictAliasing() const;

  /// Whether library calls may go to a vector library of unknown accuracy.
  bool usesVectorLibrary() const;

  /// Whether CodeGen may see \p Operand as a product that nothing else uses.
  bool mayBeBareProduct(const clang::Expr &Operand) const;

private:
  void checkTarget(clang::QualType T) const;
  bool mayFuseSomeUses() const;
  bool rewrites(clang::FPOptions Options) const;
  void checkRewriting() const;

  clang::ASTContext &context() const { return Files.current().Context; }

  const Units &Files;
  Trace &Track;
  Subnormals &Flushes;
  std::optional<Libm> Library;
  const bool IgnoresFastMath, IsFlushAskedFor;
  /// By a pragma or an attribute. Inlining may carry it into any other code.
  mutable bool IsRewritingAskedFor = false;
  bool HasMetTargetAttribute = false;
  llvm::DenseMap<const clang::FunctionDecl *, bool> Directed;
  llvm::DenseMap<const Unit *, bool> Forgotten;
};

} // namespace roundoff::lowering

#endif
