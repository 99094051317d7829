// The table of the functions that the interpreter knows without a body, and
// what a row may use to lower a call.

#ifndef ROUNDOFF_LOWER_BUILTINS_LIBRARYCALL_H
#define ROUNDOFF_LOWER_BUILTINS_LIBRARYCALL_H

#include "lower/interp/Interpreter.h"

namespace roundoff::lowering {

class LibraryCall {
public:
  using Values = Interpreter::Values;

  LibraryCall(Interpreter &Caller, const clang::CallExpr &E,
              llvm::StringRef Name)
      : E(E), Name(Name), S(Caller), Cells(Caller.Cells), Caller(Caller) {}

  /// Evaluates the arguments; a row does so once at most.
  Values operands() { return Caller.operands(E); }
  Value truth(const clang::Expr &Condition) { return Caller.truth(Condition); }
  /// What the compiler may do to this call.
  Latitude admit() { return Caller.admit(E, E.getArg(0)->getType()); }
  Value fusable(Value V) { return Caller.fusable(V); }
  Value elementary(Function Callee, llvm::ArrayRef<Value> Operands) {
    return Caller.elementary(Callee, Operands);
  }

  Type resultType() const { return S.Types.number(E.getType()); }
  /// Writes through argument \p K, a pointer whose value is \p Operands[K].
  void store(llvm::ArrayRef<Value> Operands, unsigned K, Value Content) {
    Cells.store(Operands[K],
                S.Types.shape(E.getArg(K)->getType()->getPointeeType()),
                Content);
  }
  /// The function that makes the call, if there is one.
  const clang::FunctionDecl *enclosing() const {
    return Caller.Top->Definition;
  }
  bool isConstantEvaluated() const { return Caller.Top->IsConstant; }

  const clang::CallExpr &E;
  /// As called, without `__builtin_`.
  llvm::StringRef Name;
  State &S;
  Access &Cells;

private:
  Interpreter &Caller;
};

struct KnownFunction {
  /// Without `__builtin_`; for a function of <math.h>, that of its double form.
  llvm::StringLiteral Name;
  /// A letter for the result, and one for each argument: `f` for one floating
  /// type, `i` an integer, `p` a pointer, `.` anything. A last `*` allows more.
  llvm::StringLiteral Signature;
  Value (*Lower)(LibraryCall &);
};

/// Of <math.h>, but for the elementary functions, whose table is in number/.
llvm::ArrayRef<KnownFunction> exactFunctions();
/// Of the rest of the C library.
llvm::ArrayRef<KnownFunction> utilityFunctions();
/// Any header may use these names, so they count only as the compiler's own.
llvm::ArrayRef<KnownFunction> compilerBuiltins();
/// Likewise, but with the suffixes of <math.h>.
llvm::ArrayRef<KnownFunction> nonFiniteBuiltins();

/// The target's maths library, which becomes an assumption of the bound.
/// Refuses an unknown one, adding \p Otherwise to the advice.
Libm relyOnLibrary(State &S, llvm::StringRef Otherwise);

/// \p Result, but no value where flushed subnormals make the library's function
/// \p Name fail on the numbers \p Operands.
Value despiteFlushing(State &S, llvm::StringRef Name,
                      llvm::ArrayRef<Value> Operands, Value Result);

} // namespace roundoff::lowering

#endif
