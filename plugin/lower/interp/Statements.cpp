// The interpreter's statements.

#include "lower/Compat.h"
#include "lower/interp/Interpreter.h"

#include "llvm/Support/SaveAndRestore.h"

using namespace clang;

namespace roundoff::lowering {

namespace {

std::string statementName(const Stmt &S) {
  if (isa<AsmStmt>(S))
    return "inline assembly";
  if (isa<IndirectGotoStmt>(S))
    return "a computed goto";
  if (isa<CoroutineBodyStmt>(S))
    return "a coroutine";
  return "this statement (" + std::string(S.getStmtClassName()) + ")";
}

ArrayRef<Stmt *> statementsOf(const CompoundStmt &Block) {
  return {Block.body_begin(), Block.body_end()};
}

/// A statement of a switch's body, with the labels that lead to it.
struct SwitchEntry {
  size_t Position;
  SmallVector<const CaseStmt *, 2> Cases = {};
};

} // namespace

void Interpreter::execute(const Stmt *S) {
  if (S && Flow.running())
    Flow.attempt([&] { perform(*S); });
}

void Interpreter::perform(const Stmt &S) {
  Track.step();
  if (const auto *E = dyn_cast<Expr>(&S))
    return fullExpression([&] { evaluate(*E); });
  Track.at(S.getBeginLoc());
  switch (S.getStmtClass()) {
  case Stmt::NullStmtClass:
    return;
  case Stmt::CompoundStmtClass:
    return block(cast<CompoundStmt>(S));
  case Stmt::DeclStmtClass:
    if (statedIn(S, Stated::Assertion))
      return passAssertion(S);
    for (const Decl *D : cast<DeclStmt>(S).decls())
      if (const auto *Variable = dyn_cast<VarDecl>(D))
        declare(*Variable);
      else if (const auto *Alias = dyn_cast<TypedefNameDecl>(D))
        bindLengths(Alias->getUnderlyingType());
    return;
  case Stmt::AttributedStmtClass:
    Flags.checkHints(cast<AttributedStmt>(S));
    return perform(*cast<AttributedStmt>(S).getSubStmt());
  case Stmt::OMPSimdDirectiveClass:
  case Stmt::OMPParallelForDirectiveClass:
  case Stmt::OMPParallelForSimdDirectiveClass:
    return openMpLoop(S);
  case Stmt::LabelStmtClass:
    return perform(*cast<LabelStmt>(S).getSubStmt());
  case Stmt::CaseStmtClass:
  case Stmt::DefaultStmtClass:
    return perform(*cast<SwitchCase>(S).getSubStmt());
  case Stmt::CXXTryStmtClass: {
    llvm::SaveAndRestore<bool> Within(IsInTry, true);
    // A throw that may be reached is refused, so no handler runs.
    return perform(*cast<CXXTryStmt>(S).getTryBlock());
  }
  case Stmt::IfStmtClass:
    return scoped(Locals, [&] { ifStatement(cast<IfStmt>(S)); });
  case Stmt::SwitchStmtClass:
    return scoped(Locals, [&] { switchStatement(cast<SwitchStmt>(S)); });
  case Stmt::WhileStmtClass: {
    const auto &While = cast<WhileStmt>(S);
    return loop(S, {While.getCond(), While.getConditionVariableDeclStmt(),
                    nullptr, While.getBody(), nullptr});
  }
  case Stmt::DoStmtClass: {
    const auto &Do = cast<DoStmt>(S);
    return loop(S,
                {Do.getCond(), nullptr, nullptr, Do.getBody(), nullptr, false});
  }
  case Stmt::ForStmtClass:
    return scoped(Locals, [&] {
      const auto &For = cast<ForStmt>(S);
      execute(For.getInit());
      loop(S, {For.getCond(), For.getConditionVariableDeclStmt(), nullptr,
               For.getBody(), For.getInc()});
    });
  case Stmt::CXXForRangeStmtClass:
    return scoped(Locals, [&] {
      const auto &For = cast<CXXForRangeStmt>(S);
      execute(For.getInit());
      for (const Stmt *Part :
           {For.getRangeStmt(), For.getBeginStmt(), For.getEndStmt()})
        execute(Part);
      loop(S, {For.getCond(), nullptr, For.getLoopVarStmt(), For.getBody(),
               For.getInc()});
    });
  case Stmt::ReturnStmtClass:
    return returnStatement(cast<ReturnStmt>(S));
  case Stmt::BreakStmtClass:
  case Stmt::ContinueStmtClass:
    if (const Destination *To = isa<BreakStmt>(S) ? Top->Break : Top->Continue;
        To && !namesItsLoop(S))
      return leave(*To);
    Track.refuse("this jump is not supported");
  case Stmt::GotoStmtClass:
    return gotoStatement(cast<GotoStmt>(S));
  case Stmt::GCCAsmStmtClass:
    return fullExpression([&] { assembly(cast<GCCAsmStmt>(S)); });
  default:
    Track.refuse(statementName(S) + " is not supported");
  }
}

void Interpreter::sequence(ArrayRef<Stmt *> Statements) {
  size_t Since = Flow.depth();
  for (const Stmt *S : Statements) {
    for (const auto *Mark = dyn_cast<LabelStmt>(S); Mark;
         Mark = dyn_cast<LabelStmt>(Mark->getSubStmt()))
      Flow.join(Since, Mark->getDecl());
    execute(S);
  }
}

void Interpreter::block(const CompoundStmt &S) {
  scoped(Locals, [&] {
    if (llvm::none_of(S.body(),
                      [](const Stmt *Each) { return isa<LabelStmt>(Each); }))
      return caseByCase(statementsOf(S), Indices.of(S));
    hoist(S);
    sequence(statementsOf(S));
  });
}

Value Interpreter::blockValue(const StmtExpr &E, Value Into) {
  ArrayRef<Stmt *> Statements = statementsOf(*E.getSubStmt());
  Value Result;
  if (E.getType()->isVoidType())
    block(*E.getSubStmt());
  else
    scoped(Locals, [&] {
      const auto *Last = dyn_cast<Expr>(Statements.back());
      if (!Last)
        Track.refuse("this block must end in a plain expression");
      hoist(*E.getSubStmt());
      sequence(Statements.drop_back());
      Flow.expectRunning();
      fullExpression([&] { Result = evaluate(*Last, Into); });
    });
  Flow.expectRunning();
  return Result;
}

Value Interpreter::test(const Expr &Condition) {
  Value Holds;
  fullExpression([&] { Holds = truth(Condition); });
  return Holds;
}

/// Whether \p Arm only fails a check, whose condition can then go unread.
bool Interpreter::isAssertion(const Expr &Condition, const Stmt *Arm) const {
  const auto *Call =
      dyn_cast_or_null<Expr>(Arm ? Arm->IgnoreContainers() : nullptr);
  const auto *Failure =
      dyn_cast_or_null<CallExpr>(Call ? Call->IgnoreParenCasts() : nullptr);
  return Failure && Failure->getDirectCallee() &&
         endsProcess(*Failure->getDirectCallee(), IsInTry) &&
         !Condition.HasSideEffects(context());
}

void Interpreter::ifStatement(const IfStmt &S) {
  execute(S.getInit());
  execute(S.getConditionVariableDeclStmt());
  if (!Flow.running())
    return;
  if (S.isConstexpr() && fromFloats(S.getCond()).is(Value::Symbol))
    Track.refuse("rounding may decide this 'if constexpr', whose other arm is "
                 "not compiled; use a plain 'if'");
  Value Holds;
  if (S.isConsteval())
    Holds = Value::boolean(Top->IsConstant != S.isNegatedConsteval());
  else if (S.isConstexpr())
    Holds = Value::boolean(S.getCond()->EvaluateKnownConstInt(context()) != 0);
  else if (isAssertion(*S.getCond(), S.getElse()))
    Holds = Value::boolean(true);
  else if (isAssertion(*S.getCond(), S.getThen()))
    Holds = Value::boolean(false);
  else
    Holds =
        leftOpen(test(*S.getCond()), *S.getCond(), S.getThen(), S.getElse());
  Track.at(S.getIfLoc());
  auto Arm = [&](const Stmt *Body) { scoped(Locals, [&] { execute(Body); }); };
  Flow.branch(
      Holds, [&] { Arm(S.getThen()); }, [&] { Arm(S.getElse()); });
}

Value Interpreter::matches(Value Subject, const CaseStmt &Case) {
  Track.at(Case.getCaseLoc());
  auto Label = [&](const Expr *E) {
    return Math.integer(E->EvaluateKnownConstInt(context()),
                        Math.typeOf(Subject));
  };
  if (!Case.getRHS())
    return Math.binary(Op::Equal, Subject, Label(Case.getLHS()));
  Value Above = Math.binary(Op::LessEqual, Label(Case.getLHS()), Subject);
  return Math.binary(Op::And, Above,
                     Math.binary(Op::LessEqual, Subject, Label(Case.getRHS())));
}

/// As a chain of ifs, each of which runs the body from its own label on.
void Interpreter::switchStatement(const SwitchStmt &S) {
  const auto *Body = dyn_cast<CompoundStmt>(S.getBody());
  ArrayRef<Stmt *> Statements = Body ? statementsOf(*Body) : ArrayRef<Stmt *>();
  std::vector<SwitchEntry> Entries;
  size_t Default = Statements.size(), Labels = 0;
  for (size_t K = 0; K < Statements.size(); ++K) {
    SwitchEntry Entry{K};
    for (const auto *Mark = dyn_cast<SwitchCase>(Statements[K]); Mark;
         Mark = dyn_cast<SwitchCase>(Mark->getSubStmt()), ++Labels)
      if (const auto *Case = dyn_cast<CaseStmt>(Mark))
        Entry.Cases.push_back(Case);
      else
        Default = K;
    if (!Entry.Cases.empty() && Default != K)
      Entries.push_back(std::move(Entry));
  }
  for (const SwitchCase *Mark = S.getSwitchCaseList(); Mark;
       Mark = Mark->getNextSwitchCase())
    if (Labels-- == 0)
      Track.refuse("a case label is supported only directly in the braces of "
                   "its switch");

  execute(S.getInit());
  execute(S.getConditionVariableDeclStmt());
  Flow.expectRunning();
  Value Subject;
  fullExpression([&] { Subject = evaluate(*S.getCond()); });
  if (Body)
    hoist(*Body);
  Destination End{Locals.size()};
  llvm::SaveAndRestore<const Destination *> Break(Top->Break, &End);
  auto RunFrom = [&](size_t Position) {
    size_t Start = Flow.depth();
    scoped(Locals, [&] { sequence(Statements.drop_front(Position)); });
    Flow.join(Start, &End);
  };
  std::function<void(size_t)> Try = [&](size_t K) {
    if (K == Entries.size())
      return RunFrom(Default);
    Track.step();
    Value Taken = Value::boolean(false);
    for (const CaseStmt *Case : Entries[K].Cases)
      Taken = Math.binary(Op::Or, Taken, matches(Subject, *Case));
    Flow.branch(
        Taken, [&] { RunFrom(Entries[K].Position); }, [&] { Try(K + 1); });
  };
  Try(0);
}

void Interpreter::returnStatement(const ReturnStmt &S) {
  const VarDecl *Named = Flags.isGcc() ? elidableIn(S) : S.getNRVOCandidate();
  if (Named && Top->Variables.lookup(Named) == Top->Result)
    return leave(Top->Return, Top->Result);
  if (Named && Flags.isGcc())
    returnCopy(S, *Named);
  else if (const Expr *Result = S.getRetValue())
    fullExpression([&] {
      if (Top->Result.is(Value::Unset))
        evaluate(*Result);
      else
        initialize(Top->Result, Top->Definition->getReturnType(), *Result);
    });
  leave(Top->Return);
}

/// `asm("" : "+x"(v))` only hides a number from the optimiser.
void Interpreter::assembly(const GCCAsmStmt &S) {
  if (instruction(S))
    return;
  bool IsBarrier = hasNoInstruction(S) && !S.isAsmGoto() &&
                   S.getNumInputs() == 0 && S.getNumOutputs() == 1 &&
                   S.isOutputPlusConstraint(0);
  const Expr *Place = IsBarrier ? S.getOutputExpr(0) : nullptr;
  const QualType T = Place ? Place->getType() : QualType();
  if (!Place || !Place->isLValue() ||
      !(T->isRealFloatingType() || T->isIntegerType() || T->isVectorType()))
    Track.refuse(statementName(S) + " is not supported");
  auto Hidden = [&](Value Number) {
    Value Content = Math.symbol(Nodes.barrier(Math.node(Number)));
    NeverNarrowed.insert(Math.node(Content));
    return Content;
  };
  Value Address = evaluate(*Place);
  if (!T->isVectorType()) {
    store(Address, *Place, Hidden(load(Address, *Place)));
    return;
  }
  Values All = lanes(Address, T);
  llvm::transform(All, All.begin(), Hidden);
  pack(Address, T, All);
}

void Interpreter::gotoStatement(const GotoStmt &S) {
  if (!context().getSourceManager().isBeforeInTranslationUnit(
          S.getGotoLoc(), S.getLabel()->getStmt()->getIdentLoc()))
    Track.refuse("a goto that jumps back is not supported; write a loop");
  for (size_t K = Top->Return.LiveLocals; K < Locals.size(); ++K)
    if (!Locals[K].ToDestroy.isNull())
      Track.refuse("a goto is not supported while a variable with a destructor "
                   "lives");
  Flow.jump(S.getLabel());
}

void Interpreter::leave(const Destination &To, Value Spared) {
  for (size_t K = Top->FirstTemporary; K < Temporaries.size(); ++K)
    if (!Temporaries[K].ToDestroy.isNull())
      Track.refuse("a jump out of an expression is not supported while a "
                   "temporary with a destructor lives");
  destroyDownTo(Locals, To.LiveLocals, Spared);
  Flow.jump(&To);
}

} // namespace roundoff::lowering
