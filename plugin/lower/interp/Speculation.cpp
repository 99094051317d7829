// A test on a loop's counter or on an argument is decided here, but perhaps not
// by the compiler. Fast math may then make a / (c ? d : 1) of c ? a / d : a, so
// an arm that is not taken still costs an estimate.

#include "lower/interp/Interpreter.h"

using namespace clang;

namespace roundoff::lowering {

namespace {

/// What the arms of a branch do, if the compiler can make a select of them.
class SimpleArms {
public:
  explicit SimpleArms(const ASTContext &Context) : Context(Context) {}

  /// \p MayStore if the other arm may write to the same place in memory.
  bool accepts(const Stmt *Arm, bool MayStore) {
    if (!Arm)
      return true;
    if (const auto *Block = dyn_cast<CompoundStmt>(Arm))
      return llvm::all_of(Block->body(), [&](const Stmt *Each) {
        return accepts(Each, MayStore);
      });
    if (const auto *Return = dyn_cast<ReturnStmt>(Arm))
      return isPlain(Return->getRetValue());
    const auto *Assignment = dyn_cast<BinaryOperator>(Arm);
    if (!Assignment || !Assignment->isAssignmentOp())
      return isPlain(dyn_cast<Expr>(Arm));
    const Expr *Target = Assignment->getLHS();
    Divides |= isDivision(*Assignment);
    return (MayStore || isa<DeclRefExpr>(Target)) && isPlain(Target) &&
           isPlain(Assignment->getRHS());
  }

  bool divide() const { return Divides; }

private:
  bool isDivision(const BinaryOperator &E) const {
    return (E.getOpcode() == BO_Div || E.getOpcode() == BO_DivAssign) &&
           !E.getRHS()->isEvaluatable(Context);
  }

  bool isPlain(const Expr *E) {
    if (!E || !E->getType()->isRealFloatingType() || E->HasSideEffects(Context))
      return false;
    const auto *Last = dyn_cast<BinaryOperator>(E->IgnoreParenCasts());
    Divides |=
        Last && Last->getType()->isRealFloatingType() && isDivision(*Last);
    return true;
  }

  const ASTContext &Context;
  bool Divides = false;
};

} // namespace

Value Interpreter::leftOpen(Value Holds, const Expr &Test, const Stmt *Then,
                            const Stmt *Else) {
  if (!Holds.is(Value::Integer) || IsExact || Top->IsConstant)
    return Holds;
  SimpleArms Skipped(context()), Taken(context());
  const bool HasBoth = Then && Else;
  if (!Skipped.accepts(Holds.Number ? Else : Then, HasBoth) ||
      !Skipped.divide() ||
      !Taken.accepts(Holds.Number ? Then : Else, HasBoth) ||
      Test.isEvaluatable(context()) ||
      !Flags.latitude(Test, context().FloatTy).Rewrites)
    return Holds;
  return Math.symbol(Nodes.undecided(Holds.Number != 0));
}

} // namespace roundoff::lowering
