// Runs one function on symbolic inputs, and so builds its nlexpr program.
//
// Every expression evaluates to one Value: a glvalue to its address, a scalar
// to itself, and an aggregate to the address of the object that it initialises.

#ifndef ROUNDOFF_LOWER_INTERP_INTERPRETER_H
#define ROUNDOFF_LOWER_INTERP_INTERPRETER_H

#include "lower/interp/IndexUses.h"
#include "lower/state/Access.h"

#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/SmallPtrSet.h"

namespace roundoff::lowering {

/// Whether the function is where a failed check ends the process. Within a try
/// block, one that may throw is not.
bool endsProcess(const clang::FunctionDecl &Callee, bool IsInTry);

/// The local that a compiler may build in the place of the result, if \p S
/// returns one.
const clang::VarDecl *elidableIn(const clang::ReturnStmt &S);

/// The magnitude of a finite number, exactly.
std::string hexadecimal(const llvm::APFloat &Number);

class Instruction;

class Interpreter : State {
public:
  Interpreter(const clang::FunctionDecl &Root, const Unit &Home, Links &Plan,
              LoopPlan &OfLoops, const LowerOptions &Options,
              size_t StackBytes);

  /// Sets the body and the assumptions, or throws a Refusal.
  void run(Lowered &Result);

private:
  using Action = llvm::function_ref<void()>;
  using Values = llvm::SmallVector<Value, 4>;

  /// Where return, break or continue goes. Its address is its Label.
  struct Destination {
    size_t LiveLocals = 0;
  };

  struct Frame {
    /// Each variable's address; for a reference, its referent's.
    llvm::SmallDenseMap<const clang::Decl *, Value, 8> Variables;
    llvm::SmallDenseMap<const clang::OpaqueValueExpr *, Value, 2> Opaque;
    /// The length of each variable-length array type; 0 if it is not known.
    llvm::DenseMap<const clang::Expr *, int64_t> Lengths;
    /// Made at the top of their block, because a jump may pass them.
    llvm::SmallPtrSet<const clang::VarDecl *, 2> Hoisted;
    const clang::FunctionDecl *Definition = nullptr;
    llvm::ArrayRef<Value> Arguments;
    Value This, Result;
    /// `this` for default member initialisers.
    Value Initializing;
    int64_t ArrayIndex = 0;
    Destination Return;
    const Destination *Break = nullptr, *Continue = nullptr;
    size_t FirstTemporary = 0;
    bool AnyDirection = false;
    /// Whether the compiler itself evaluates this, and so fuses nothing.
    bool IsConstant = false;
    /// Whether a reference or an assertion of this very function is being read.
    bool HasWideIntegers = false;
  };

  struct Owned {
    Value Address;
    /// Null unless its destructor does something.
    clang::QualType ToDestroy;
    /// Whether the storage is the caller's.
    bool IsBorrowed = false;
  };

  struct Loop {
    const clang::Expr *Condition;
    const clang::DeclStmt *ConditionVariable, *Element;
    const clang::Stmt *Body;
    const clang::Expr *Increment;
    bool TestsFirst = true;
  };

  // Entry.cpp: the analysed function itself.
  void checkAnnotations(const BodyAnnotations &InBody);
  void bindInputs();
  void bindCapturedInputs(const clang::CXXRecordDecl &Closure);
  void readAssumptions(const BodyAnnotations &InBody);
  void assume(const clang::Expr &Condition);
  void expectOnlyInputs(const clang::Expr &E, llvm::StringRef Noun);
  Value returned();
  void checkRewritable();
  void checkStableBits(const Program &P) const;

  // Exact.cpp: references and assertions.
  Value fitted(Value V, Type To);
  Value wide(const clang::Expr &Written);
  Value unwrapped(const clang::Expr &E);
  std::optional<Value> withWideIntegers(const clang::Expr &E);
  Value readExactly(const clang::Expr &E, llvm::StringRef Macro, bool Observes);
  NodeId failOn(llvm::ArrayRef<Hazard> Hazards, NodeId Otherwise);
  NodeId readReference(const BodyAnnotations &InBody);
  void passAssertion(const clang::Stmt &Site);
  void noteAssertions(const clang::FunctionDecl &Definition);
  void finishAssertions();
  /// \p V as an assertion sees it, if one is being read.
  Value asSeen(Value V) { return Cells.ObservesBefore ? Math.observed(V) : V; }

  // Expressions.cpp
  /// An aggregate prvalue initialises \p Into, or else a new temporary.
  Value evaluate(const clang::Expr &E, Value Into = {});
  Value dispatch(const clang::Expr &E, Value Into);
  Value rvalue(const clang::Expr &E);
  Value truth(const clang::Expr &E);
  Value load(Value Address, const clang::Expr &Place);
  Value store(Value Address, const clang::Expr &Place, Value Content);
  Shape shapeOf(Value Address, const clang::Expr &Place);
  Value literal(const clang::FloatingLiteral &E);
  Value integerConstant(const clang::Expr &E);
  Value named(const clang::ValueDecl &D, clang::QualType T);
  Value member(const clang::MemberExpr &E);
  Value pointedMember(const clang::BinaryOperator &E);
  Value subscript(const clang::ArraySubscriptExpr &E);
  Value conditional(const clang::AbstractConditionalOperator &E, Value Into);

  // Operators.cpp
  Latitude admit(const clang::Expr &Operation, clang::QualType T);
  Value conversion(const clang::CastExpr &E, Value Into);
  Value convert(Value V, const clang::Expr &Site, clang::QualType From,
                clang::QualType To);
  Value baseConversion(const clang::CastExpr &E);
  Value reinterpret(const clang::CastExpr &E, Value Into);
  Value unary(const clang::UnaryOperator &E, Value Into);
  Value increment(const clang::UnaryOperator &E);
  Value binary(const clang::BinaryOperator &E, Value Into);
  Value assign(const clang::BinaryOperator &E);
  Value compoundAssign(const clang::CompoundAssignOperator &E);
  Value operate(const clang::BinaryOperator &E, Value A, Value B,
                clang::QualType T);
  Value compare(const clang::BinaryOperator &E, Value A, Value B,
                clang::QualType T);
  Value floating(const clang::BinaryOperator &E, Op Code, Value A, Value B,
                 clang::QualType T);
  Value pointerOperation(const clang::BinaryOperator &E, Value A, Value B);
  Value threeWay(const clang::BinaryOperator &E, Value A, Value B);
  Value shift(Value A, Value Count, bool Left);
  Value fusable(Value V);
  Value factor(Value V, Value Other, const Rational &Doubling);

  // Lanes.cpp: complex numbers and vectors.
  Values lanes(Value Address, clang::QualType T);
  Value pack(Value Into, clang::QualType T, llvm::ArrayRef<Value> Lanes);
  Value laneOperation(const clang::BinaryOperator &E, Value Into);
  Values combineLanes(const clang::BinaryOperator &E, Values A, Values B,
                      clang::QualType Element, bool IsComplex);
  Value laneBits(const clang::BinaryOperator &E, Value Into);
  Value laneComparison(const clang::BinaryOperator &E, Value Into);
  Value laneSign(const clang::UnaryOperator &E, Value Into);
  Value complexPart(const clang::UnaryOperator &E);
  Value laneConversion(const clang::Expr &E, const clang::Expr &Operand,
                       Value Into);
  Value shuffle(const clang::ShuffleVectorExpr &E, Value Into);
  Value swizzle(const clang::ExtVectorElementExpr &E);
  std::optional<Value> laneFunction(const clang::CallExpr &E,
                                    llvm::StringRef Name, Value Into);

  // Intrinsics.cpp: the way into vectors/.
  void prepare(Instruction &I, const clang::Expr &Site);
  std::optional<Value> intrinsic(const clang::CallExpr &E, llvm::StringRef Name,
                                 Value Into);
  bool instruction(const clang::GCCAsmStmt &S);

  // Halves.cpp: the formats of 16 bits.
  HalfArithmetic halfArithmetic(clang::QualType T);
  Value maybeUnrounded(Value V);
  Value widened(Value V, clang::QualType T);
  Value narrowed(Value V, clang::QualType To);
  Value throughFloat(Op Code, Value A, Value B, clang::QualType T);
  Value promoted(const clang::Expr &E);
  Value promotedOperand(const clang::Expr &E);

  // Lifetimes.cpp
  void scoped(std::vector<Owned> &Stack, Action Work);
  void fullExpression(Action Work);
  Value allocate(std::vector<Owned> &Stack, clang::QualType T);
  void destroy(Value Address, clang::QualType T);
  void destroyParts(Value Address, const clang::CXXRecordDecl &Class);
  void destroyDownTo(const std::vector<Owned> &Stack, size_t Size,
                     Value Spared = {});
  void declare(const clang::VarDecl &D);
  void bindLengths(clang::QualType T);
  int64_t sizeOf(clang::QualType T) const;
  Value allocateVariable(const clang::VarDecl &D);
  void hoist(const clang::CompoundStmt &Block);
  Value variable(const clang::VarDecl &Named);
  Value firstUse(const clang::VarDecl &D);
  bool isConstant(const clang::VarDecl &D);
  Value constantObject(const clang::VarDecl &D);
  void checkUnchanging(const clang::Expr &Unnamed);
  void checkEscaping(const clang::Expr &Place);
  bool mentionsFloats(const clang::Expr *Constant);
  Value fromFloats(const clang::Expr *Constant);
  void sealed(bool IsConstant, Action Work);

  // Initializers.cpp
  void initialize(Value Address, clang::QualType T, const clang::Expr &E,
                  unsigned Width = 0);
  void initializeField(Value Whole, const clang::ValueDecl &Member,
                       const clang::Expr &E);
  void
  forEachElement(Value Array, clang::QualType T,
                 llvm::function_ref<void(Value, clang::QualType, int64_t)>);
  Value zeroValue(clang::QualType T, Value Into);
  Value list(const clang::InitListExpr &E, Value Into);
  void recordList(const clang::InitListExpr &E, Value Into);
  void construct(const clang::CXXConstructExpr &E, Value Into,
                 clang::QualType T);
  void initializeMembers(const clang::CXXConstructorDecl &Constructor);
  Value closure(const clang::LambdaExpr &E, Value Into);
  Value arrayCopy(const clang::ArrayInitLoopExpr &E, Value Into);
  Value standardList(const clang::CXXStdInitializerListExpr &E, Value Into);
  Value templateArgument(const clang::TemplateParamObjectDecl &D);
  void fill(Value Address, clang::QualType T, const clang::APValue &Content,
            unsigned Width = 0);
  Value string(const clang::StringLiteral &E);
  Value materialize(const clang::Expr &E, bool IsExtended);
  Value placementNew(const clang::CXXNewExpr &E);

  // Calls.cpp
  Value call(const clang::CallExpr &E, Value Into);
  Value callThrough(const clang::CallExpr &E, Value Target, Value Into);
  Value callFunction(const clang::CallExpr &E,
                     const clang::FunctionDecl &Callee, Value Into);
  Value receiver(const clang::CallExpr &E, const clang::FunctionDecl &Callee);
  Values arguments(const clang::FunctionDecl &Callee,
                   llvm::ArrayRef<const clang::Expr *> Given);
  Value invoke(const clang::FunctionDecl &Callee, Value This,
               llvm::ArrayRef<Value> Arguments, Value Into = {});
  Value parameter(const clang::ParmVarDecl &D, Value Given);
  void bindCaptures(const clang::CXXRecordDecl &Closure);
  void runBody();

  // Definitions.cpp: the definitions that names stand for, in any file.
  const clang::NamedDecl *link(const clang::NamedDecl &Declared,
                               const clang::NamedDecl *Weak = nullptr);
  const clang::FunctionDecl &definition(const clang::FunctionDecl &Callee);
  const clang::VarDecl &definition(const clang::VarDecl &Declared);
  void noteOtherCopies(const clang::FunctionDecl &Defined);
  bool hasOwnVersion(const clang::FunctionDecl &Callee);
  void checkSignatures(const clang::FunctionDecl &Declared,
                       const clang::FunctionDecl &Defined);

  // Dialects.cpp: where compilers read one program in different ways.
  bool hasOpenOrder(const clang::Expr &E) const;
  void checkGccReading(const clang::Expr &E);
  void checkBitField(const clang::FieldDecl &Field);
  bool elidesCopy(const clang::VarDecl &Returned) const;
  void returnCopy(const clang::ReturnStmt &S, const clang::VarDecl &Returned);
  Value beforeWidening(Value V);

  // builtins/Library.cpp and Elementary.cpp
  friend class LibraryCall;
  std::optional<Value> libraryCall(const clang::CallExpr &E,
                                   const clang::FunctionDecl &Callee,
                                   Value Into);
  bool isLibrary(const clang::FunctionDecl &Callee) const;
  std::optional<Value> mathematicalCall(const clang::CallExpr &E,
                                        const clang::FunctionDecl &Callee);
  std::optional<Value> libmCall(const clang::CallExpr &E, llvm::StringRef Name,
                                llvm::StringRef Stem);
  void checkNotReplaced(const clang::FunctionDecl &Callee,
                        llvm::ArrayRef<Value> Arguments);
  Values operands(const clang::CallExpr &E);
  Value elementary(Function Callee, llvm::ArrayRef<Value> Operands);

  // Speculation.cpp
  /// \p Holds, or a guard that is never folded if the compiler may not fold it.
  Value leftOpen(Value Holds, const clang::Expr &Test, const clang::Stmt *Then,
                 const clang::Stmt *Else);

  // Statements.cpp
  void execute(const clang::Stmt *S);
  void perform(const clang::Stmt &S);
  void sequence(llvm::ArrayRef<clang::Stmt *> Statements);
  void block(const clang::CompoundStmt &S);
  Value blockValue(const clang::StmtExpr &E, Value Into);
  Value test(const clang::Expr &Condition);
  bool isAssertion(const clang::Expr &Condition, const clang::Stmt *Arm) const;
  void ifStatement(const clang::IfStmt &S);
  void switchStatement(const clang::SwitchStmt &S);
  Value matches(Value Subject, const clang::CaseStmt &Case);
  void returnStatement(const clang::ReturnStmt &S);
  void openMpLoop(const clang::Stmt &S);
  void assembly(const clang::GCCAsmStmt &S);
  void gotoStatement(const clang::GotoStmt &S);
  void leave(const Destination &To, Value Spared = {});

  // Loops.cpp: loops, and the searches that they make.
  void loop(const clang::Stmt &S, const Loop &Parts);
  void trips(const clang::Stmt &S, const Loop &Parts, bool Tests);
  using TestRewriter = llvm::function_ref<Value(Value)>;
  Value leaveUnless(const clang::Expr *Condition, TestRewriter Rewrite);
  bool iterate(const Loop &Parts, bool Tests, TestRewriter Rewrite = nullptr);
  bool mayStep() const;
  [[noreturn]] void planToStep(const clang::Stmt &S);
  void step(const Loop &Parts, LoopPlan::Stepping &How);
  bool hasJumpOut(const clang::Stmt &Body);
  bool split(const clang::VarDecl &Index, Action Rest);
  void caseByCase(llvm::ArrayRef<clang::Stmt *> Statements,
                  llvm::ArrayRef<IndexUse> Uses);

  Claims Said;
  Inputs Outside;
  Access Cells;
  Frame *Top = nullptr;
  std::vector<Owned> Locals, Temporaries;
  /// The number of guards at the start of the current full expression.
  size_t ExpressionDepth = 0;
  llvm::DenseMap<const clang::Decl *, Value> Statics;
  /// The variables that other files can name too, by their symbols.
  llvm::StringMap<Value> Externals;
  /// What link() has found for each declaration; null for nothing.
  llvm::DenseMap<const clang::Decl *, const clang::NamedDecl *> Resolved;
  std::vector<Location> UnseenConstants;
  /// The selects that hold no narrowing conversion.
  llvm::DenseSet<NodeId> NeverNarrowed;
  llvm::DenseMap<const clang::Expr *, Value> Literals;
  llvm::DenseMap<const clang::Expr *, bool> FloatsIn;
  bool IsInTry = false;
  IndexUses Indices;
  /// How many cases the running code is repeated for.
  unsigned Repetitions = 1;
  /// The loops that no number of trips has been seen to end.
  llvm::SmallPtrSet<const clang::Stmt *, 4> OpenEnded;
  llvm::DenseMap<const clang::Stmt *, bool> JumpsOut;
  /// Whether a loop of any kind is running, and whether one has no way out.
  bool IsInLoop = false, HasEndlessLoop = false;
  /// What maybeUnrounded() has made of each select.
  llvm::DenseMap<NodeId, Value> UnroundedChoices;
  /// The places of the assertions in each function that has been entered.
  llvm::MapVector<const clang::FunctionDecl *, std::vector<Place>> AssertionsIn;
};

} // namespace roundoff::lowering

#endif
