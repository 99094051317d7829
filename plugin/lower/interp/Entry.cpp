// The interpreter at the edge of the analysed function: its inputs, its
// preconditions and its result.

#include "lower/Compat.h"
#include "lower/interp/Interpreter.h"
#include "lower/state/Outputs.h"
#include "nlexpr/Cone.h"
#include "nlexpr/build/Rewriting.h"

#include "clang/AST/ASTLambda.h"
#include "clang/Basic/TargetInfo.h"

using namespace clang;

namespace roundoff::lowering {

namespace {

/// Whether the inputs are still as they were on entry after \p S.
bool keepsEntryState(const Stmt &S, const ASTContext &Context) {
  if (const auto *Group = dyn_cast<DeclStmt>(&S))
    return llvm::none_of(Group->decls(), [&](const Decl *D) {
      const auto *Variable = dyn_cast<VarDecl>(D);
      return Variable && Variable->hasInit() &&
             Variable->getInit()->HasSideEffects(Context, false);
    });
  const auto *E = dyn_cast<Expr>(&S);
  if (!E)
    return isa<NullStmt>(S);
  bool IsAssertion = false;
  forEachStatement(E, [&](const Stmt &Below) {
    const auto *Call = dyn_cast<CallExpr>(&Below);
    IsAssertion |= Call && Call->getDirectCallee() &&
                   endsProcess(*Call->getDirectCallee(), /*IsInTry=*/false);
  });
  return IsAssertion || !E->HasSideEffects(Context);
}

Origin originOf(const ValueDecl &D, Origin::Kinds Kind) {
  return {
      Kind, D.getName().empty() ? "(unnamed)" : D.getName().str(), {Route{&D}}};
}

} // namespace

Interpreter::Interpreter(const FunctionDecl &Root, const Unit &Home,
                         Links &Plan, LoopPlan &OfLoops,
                         const LowerOptions &Options, size_t StackBytes)
    : State(Root, Home, Plan, OfLoops, Options, StackBytes),
      Said(*this,
           [this](const Expr &E) {
             Value Result;
             sealed(/*IsConstant=*/true, [&] { Result = rvalue(E); });
             return Result;
           }),
      Outside(*this, Said), Cells(*this, Outside) {}

void Interpreter::checkAnnotations(const BodyAnnotations &InBody) {
  auto Has = [&](const Decl &D, Annotation::Kinds Kind) {
    return llvm::any_of(Said.on(D),
                        [&](const Claim &Each) { return Each.Kind == Kind; });
  };
  Nodes.program().StableBranches = Has(Root, Annotation::StableBranches);
  LeavesOutJumps =
      Nodes.program().StableBranches || Has(Root, Annotation::Period);
  for (const ParmVarDecl *Parameter : Root.parameters())
    LeavesOutJumps |= Has(*Parameter, Annotation::Period);
  for (const VarDecl *Variable : InBody.Variables)
    Said.on(*Variable);
  const auto *Body = dyn_cast<CompoundStmt>(Root.getBody());
  auto ExpectAtTop = [&](ArrayRef<const Stmt *> Sites, StringRef Name) {
    if (Body)
      for (const Stmt *S : Body->body()) {
        if (Sites.empty() || !keepsEntryState(*S, context()))
          break;
        Sites = Sites.drop_front(S == Sites.front());
      }
    if (!Sites.empty())
      Track.invalid(
          context().getSourceManager().getFileLoc(Sites.front()->getBeginLoc()),
          Name + " speaks of the inputs on entry; move it to the top of the "
                 "body");
  };
  ExpectAtTop(InBody.Assumptions, "ROUNDOFF_ASSUME");
  ExpectAtTop(InBody.References, "ROUNDOFF_REFERENCE");
}

void Interpreter::bindCapturedInputs(const CXXRecordDecl &Closure) {
  bool IsMutable = !cast<CXXMethodDecl>(Root).isConst();
  for (auto [Capture, Field] :
       llvm::zip(Closure.captures(), Closure.fields())) {
    QualType T = Field->getType();
    if (Capture.capturesThis())
      Top->This = Outside.add(T->isPointerType() ? T->getPointeeType() : T,
                              {Origin::Pointee, "this"});
    if (!Capture.capturesVariable())
      continue;
    const ValueDecl &Captured = *Capture.getCapturedVar();
    if (const auto *Variable = dyn_cast<VarDecl>(&Captured);
        Variable && isConstant(*Variable))
      continue;
    // The variable's own range speaks of an earlier time.
    Top->Variables[&Captured] =
        Outside.add(T, {IsMutable ? Origin::Referent : Origin::Argument,
                        Captured.getName().str()});
  }
}

void Interpreter::bindInputs() {
  const auto *Method = dyn_cast<CXXMethodDecl>(&Root);
  if (isLambdaCallOperator(&Root)) {
    bindCapturedInputs(*Method->getParent());
  } else if (Method && hasThis(*Method)) {
    Origin Source{Origin::Pointee, "this"};
    Source.IsFresh = isa<CXXConstructorDecl>(Method);
    Top->This =
        Outside.add(Method->getThisType()->getPointeeType(), std::move(Source));
  }
  for (const ParmVarDecl *Parameter : Root.parameters()) {
    QualType T = Parameter->getType();
    Value Address = Outside.add(T, originOf(*Parameter, Origin::Argument));
    Top->Variables[Parameter] = Address;
    // This puts what it points to in the order of the parameters.
    if (T->isPointerType())
      Cells.load(Address, Types.shape(T));
  }
}

void Interpreter::assume(const Expr &Condition) {
  const auto *Both = dyn_cast<BinaryOperator>(Condition.IgnoreParenImpCasts());
  if (Both && Both->getOpcode() == BO_LAnd) {
    Track.step();
    assume(*Both->getLHS());
    assume(*Both->getRHS());
    return;
  }
  SourceLocation Where =
      context().getSourceManager().getFileLoc(Condition.getExprLoc());
  Store.beginRecording();
  Value Holds = test(Condition);
  if (!Store.undo().empty())
    Track.invalid(Where, "this precondition changes a variable, but is never "
                         "run; remove the side effect");
  if (Holds == Value::boolean(false))
    Track.invalid(Where, "this precondition is never true; correct it");
  if (Holds.is(Value::Symbol))
    Nodes.program().Preconditions.push_back(Holds.Id);
}

void Interpreter::expectOnlyInputs(const Expr &E, StringRef Noun) {
  forEachStatement(&E, [&](const Stmt &Below) {
    const auto *Use = dyn_cast<DeclRefExpr>(&Below);
    const auto *Local = Use ? dyn_cast<VarDecl>(Use->getDecl()) : nullptr;
    if (Local && Local->hasLocalStorage() && !Top->Variables.count(Local) &&
        !isConstant(*Local))
      Track.invalid(Use->getLocation(),
                    inQuotes(Local->getName()) +
                        " is not an input; write the " + Noun +
                        " in terms of parameters, fields and globals");
  });
}

void Interpreter::readAssumptions(const BodyAnnotations &InBody) {
  // Only the ideal value counts, so what the compiler may do is beside it.
  Top->IsConstant = Flow.IsStrict = true;
  Math.TrustsRanges = false;
  Math.Ranges.beginScope();
  for (const Stmt *S : InBody.Assumptions) {
    const Expr &Condition = *statedIn(*S, Stated::Assumption);
    expectOnlyInputs(Condition, "precondition");
    assume(Condition);
  }
  Math.Ranges.endScope();
  Math.TrustsRanges = true;
  for (NodeId Precondition : Nodes.program().Preconditions)
    if (!Math.dependsOnFloat(Precondition))
      Math.Ranges.assume(Precondition, true);
  Top->IsConstant = Flow.IsStrict = false;
}

/// The object that holds the result. A reference returns its value, unless it
/// is to one fixed aggregate, such as `*this`.
Value Interpreter::returned() {
  QualType T = Root.getReturnType();
  if (!T->isReferenceType())
    return Top->Result;
  Value Target = Cells.load(Top->Result, Types.shape(T));
  T = T->getPointeeType();
  if (!T->isArithmeticType() && !Target.is(Value::Chosen))
    return {};
  Value Copy = Store.create(T);
  Cells.copy(Copy, Target, T);
  return Copy;
}

/// Reading bits rounds to an integer. If the float has an error, the two
/// semantics then hardly ever decide alike, and a bound would say nothing.
void Interpreter::checkStableBits(const Program &P) const {
  if (!P.StableBranches)
    return;
  std::vector<NodeId> Roots;
  for (const Output &Out : P.Outputs)
    Roots.push_back(Out.Value);
  for (NodeId Id : ConeFinder(P).cone(Roots)) {
    if (P.Nodes[Id].Code != Op::Bits)
      continue;
    const Node *Float = &P.Nodes[P.Nodes[Id].Operands[0]];
    while (Float->Code == Op::Neg || Float->Code == Op::Abs)
      Float = &P.Nodes[Float->Operands[0]];
    if (Float->Code != Op::Input || P.Inputs[Float->Payload].isUncertain())
      throw Refusal{{Status::Unsupported, P.Locations[P.Nodes[Id].Where],
                     "ROUNDOFF_STABLE_BRANCHES would leave out nearly every "
                     "run, since this reads the bits of an inexact number; "
                     "use ROUNDOFF_REFERENCE instead"},
                    true};
  }
}

void Interpreter::checkRewritable() {
  const Program &P = Nodes.program();
  // The estimate of such a root is infinite, and GCC tests only for zero.
  const auto MayEstimateRoot = [&](const Node &N) {
    const bool IsRoot = N.Code == Op::Sqrt ||
                        (N.Code == Op::Call && (N.Callee == Function::Pow ||
                                                N.Callee == Function::Hypot));
    return IsRoot && (N.ResultType == Type::floating(Binary32) ||
                      P.Nodes[N.Operands[0]].Code == Op::Convert);
  };
  if (context().getTargetInfo().getTriple().isX86() &&
      llvm::any_of(P.Nodes, MayEstimateRoot))
    Track.assume("no float under a root is subnormal, unless the processor is "
                 "set to take it for zero, as linking with -ffast-math does");
  if (P.Nodes.size() > MaxRewrittenNodes)
    Track.giveUp("under fast math, the function passes the limit of " +
                 llvm::Twine(MaxRewrittenNodes) +
                 " nodes; analyse a part of it");
}

void Interpreter::run(Lowered &Result) {
  Frame Outermost;
  Outermost.Definition = &Root;
  Top = &Outermost;
  Track.at(Root.getLocation());
  BodyAnnotations InBody = annotationsInBody(Root);
  Result.HasReference = !InBody.References.empty();
  checkAnnotations(InBody);
  Flags.checkFlags();
  Flags.checkInlining(Root);
  noteOtherCopies(Root);
  if (isWeak(Root))
    Track.assume("this weak definition is the one that runs");
  Top->AnyDirection = Flags.allowsAnyDirection(Root);
  if (QualType T = Root.getReturnType(); !T->isVoidType()) {
    if (!isAggregate(T))
      Types.shape(T);
    Top->Result = Store.create(T);
  }
  bindInputs();
  NodeId Reference = NoNode;
  Flow.attempt([&] {
    readAssumptions(InBody);
    Reference = readReference(InBody);
    for (const ParmVarDecl *Parameter : Root.parameters())
      bindLengths(Parameter->getOriginalType());
    runBody();
    if (const auto *Destructor = dyn_cast<CXXDestructorDecl>(&Root))
      destroyParts(Top->This, *Destructor->getParent());
  });

  Track.at(Root.getLocation());
  const bool HasEnded = !Flow.running() && !HasEndlessLoop;
  if (HasEnded && Flow.hazards().empty())
    Track.refuse("no path through the function returns");
  if (HasEnded)
    throw Refusal{std::move(Flow.hazards().front().What)};
  finishAssertions();
  addOutputs(*this, Said, Outside, Cells, Flow.running() ? returned() : Value(),
             Reference);
  Cells.Stored.checkReadOnce();
  Loops.seal();
  Outside.finish();
  Nodes.program().RoundedInputs = Options.RoundedInputs;
  if (Nodes.mayRewrite())
    checkRewritable();
  Result.Assumptions = Outside.assumptions();
  llvm::append_range(Result.Assumptions, Track.assumptions());
  Result.UnseenConstants = std::move(UnseenConstants);
  Result.Linked = Files.linked();
  Nodes.flushing().PadsLanes = Flags.padsLanes();
  Program Whole = std::move(Nodes).finish(
      {Options.LibraryUlps ? std::nullopt : Flags.library(),
       Flags.padsLanes() ? Flags.build().EstimatedLanes : std::nullopt});
  if (Whole.Nodes.size() > MaxNodes)
    Track.giveUp(
        "with its flushes and rewritings, the function passes the limit of " +
        llvm::Twine(MaxNodes) + " nodes; analyse a part of it");
  Loops.finish(Whole);
  checkStableBits(Whole);
  Result.Body = std::move(Whole);
}

} // namespace roundoff::lowering
