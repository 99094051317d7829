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
    notice(*Assignment);
    return (MayStore || isa<DeclRefExpr>(Target)) && isPlain(Target) &&
           isPlain(Assignment->getRHS());
  }

  /// One by a value that is no constant, or null.
  const Expr *division() const { return Division; }

private:
  void notice(const BinaryOperator &E) {
    if ((E.getOpcode() == BO_Div || E.getOpcode() == BO_DivAssign) &&
        E.getType()->isRealFloatingType() &&
        !E.getRHS()->isEvaluatable(Context))
      Division = &E;
  }

  bool isPlain(const Expr *E) {
    if (!E || !E->getType()->isRealFloatingType() || E->HasSideEffects(Context))
      return false;
    if (const auto *Last = dyn_cast<BinaryOperator>(E->IgnoreParenCasts()))
      notice(*Last);
    return true;
  }

  const ASTContext &Context;
  const Expr *Division = nullptr;
};

} // namespace

Value Interpreter::leftOpen(Value Holds, const Expr &Test, const Stmt *Then,
                            const Stmt *Else) {
  if (!Holds.is(Value::Integer) || IsExact || Top->IsConstant)
    return Holds;
  SimpleArms Skipped(context()), Taken(context());
  const bool HasBoth = Then && Else;
  if (!Skipped.accepts(Holds.Number ? Else : Then, HasBoth) ||
      !Skipped.division() ||
      !Taken.accepts(Holds.Number ? Then : Else, HasBoth) ||
      Test.isEvaluatable(context()) ||
      !Flags.latitude(*Skipped.division(), Skipped.division()->getType())
           .Rewrites)
    return Holds;
  return Math.symbol(Nodes.undecided(Holds.Number != 0));
}

} // namespace roundoff::lowering
