// The interpreter's dispatch on expressions, with names, literals and members.

#include "lower/Compat.h"
#include "lower/interp/Aliasing.h"
#include "lower/interp/Interpreter.h"

#include "clang/Lex/Lexer.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace clang;

namespace roundoff::lowering {

namespace {

/// The expression that \p E merely wraps, or null.
const Expr *wrappedBy(const Expr &E) {
  switch (E.getStmtClass()) {
  case Stmt::ParenExprClass:
    return cast<ParenExpr>(E).getSubExpr();
  case Stmt::ExprWithCleanupsClass:
    return cast<FullExpr>(E).getSubExpr();
  case Stmt::CXXBindTemporaryExprClass:
    return cast<CXXBindTemporaryExpr>(E).getSubExpr();
  case Stmt::SubstNonTypeTemplateParmExprClass:
    return cast<SubstNonTypeTemplateParmExpr>(E).getReplacement();
  case Stmt::CXXDefaultArgExprClass:
    return cast<CXXDefaultArgExpr>(E).getExpr();
  case Stmt::CXXRewrittenBinaryOperatorClass:
    return cast<CXXRewrittenBinaryOperator>(E).getSemanticForm();
  case Stmt::ChooseExprClass:
    return cast<ChooseExpr>(E).getChosenSubExpr();
  case Stmt::GenericSelectionExprClass:
    return cast<GenericSelectionExpr>(E).getResultExpr();
  default:
    return nullptr;
  }
}

std::string constructName(const Expr &E) {
  if (isa<CXXThrowExpr>(E))
    return "throwing an exception";
  if (isa<CXXDeleteExpr>(E))
    return "dynamic allocation";
  if (isa<VAArgExpr>(E))
    return "va_arg";
  if (isa<AtomicExpr>(E))
    return "an atomic operation";
  return "this expression (" + std::string(E.getStmtClassName()) + ")";
}

/// The digits and exponent of a floating literal, without its suffix.
std::string numberIn(StringRef Token) {
  std::string Text = Token.lower();
  Text.erase(std::remove(Text.begin(), Text.end(), '\''), Text.end());
  bool IsHex = Text.rfind("0x", 0) == 0;
  size_t End =
      Text.find_first_not_of(IsHex ? "0123456789abcdefx." : "0123456789.");
  if (End != std::string::npos && Text[End] == (IsHex ? 'p' : 'e'))
    End = Text.find_first_not_of("0123456789", End + 2);
  return Text.substr(0, End);
}

/// The literal as spelled. One that Clang made up has only its value. Nothing
/// if Clang has rounded it away from the nearest number.
std::optional<std::string> spellingOf(const FloatingLiteral &E,
                                      const ASTContext &Context) {
  const SourceManager &Sources = Context.getSourceManager();
  SmallString<64> Buffer;
  std::string Text;
  if (E.getLocation().isValid())
    Text = numberIn(Lexer::getSpelling(Sources.getSpellingLoc(E.getLocation()),
                                       Buffer, Sources, Context.getLangOpts()));
  auto Gives = [&](llvm::RoundingMode Mode) {
    llvm::APFloat Parsed(E.getSemantics());
    return !llvm::errorToBool(
               Parsed.convertFromString(Text, Mode).takeError()) &&
           Parsed.bitwiseIsEqual(E.getValue());
  };
  if (Gives(llvm::RoundingMode::NearestTiesToEven))
    return Text;
  if (Gives(llvm::RoundingMode::TowardPositive) ||
      Gives(llvm::RoundingMode::TowardZero))
    return std::nullopt;
  return hexadecimal(E.getValue());
}

} // namespace

std::string hexadecimal(const llvm::APFloat &Number) {
  std::array<char, 64> Text = {};
  llvm::abs(Number).convertToHexString(Text.data(), 0, false,
                                       llvm::APFloat::rmNearestTiesToEven);
  return Text.data();
}

Value Interpreter::evaluate(const Expr &Written, Value Into) {
  const Expr *E = &Written;
  for (const Expr *Inner = E; Inner; Inner = wrappedBy(*E)) {
    E = Inner;
    if (isa<ParenExpr>(E) && statedIn(*E, Stated::Assertion)) {
      passAssertion(*E);
      return {};
    }
    if (Flags.isGcc())
      checkGccReading(*E);
  }
  Track.step();
  Sequencing::Operand Turn(Order, Top, hasOpenOrder(*E));
  if (!E->isPRValue() || !isAggregate(E->getType()))
    return dispatch(*E, {});
  if (Into.is(Value::Unset))
    Into = allocate(Temporaries, E->getType());
  if (Value Result = dispatch(*E, Into); Result != Into) {
    Track.at(E->getExprLoc());
    Cells.copy(Into, Result, E->getType());
  }
  return Into;
}

Value Interpreter::dispatch(const Expr &E, Value Into) {
  if (Top->HasWideIntegers)
    if (std::optional<Value> Exact = withWideIntegers(E))
      return *Exact;
  if (const auto *Cast = dyn_cast<CastExpr>(&E))
    return conversion(*Cast, Into);
  if (const auto *Binary = dyn_cast<BinaryOperator>(&E))
    return binary(*Binary, Into);
  if (const auto *Call = dyn_cast<CallExpr>(&E))
    return call(*Call, Into);
  if (const auto *Either = dyn_cast<AbstractConditionalOperator>(&E))
    return conditional(*Either, Into);
  if (const auto *Element = dyn_cast<ArraySubscriptExpr>(&E))
    return subscript(*Element);
  Track.at(E.getExprLoc());
  switch (E.getStmtClass()) {
  case Stmt::DeclRefExprClass:
    return named(*cast<DeclRefExpr>(E).getDecl(), E.getType());
  case Stmt::MemberExprClass:
    return member(cast<MemberExpr>(E));
  case Stmt::UnaryOperatorClass:
    return unary(cast<UnaryOperator>(E), Into);
  case Stmt::FloatingLiteralClass:
    return asSeen(literal(cast<FloatingLiteral>(E)));
  case Stmt::StringLiteralClass:
    return string(cast<StringLiteral>(E));
  case Stmt::CXXNullPtrLiteralExprClass:
    return Value::of(Value::Null);
  case Stmt::CXXThisExprClass:
    return Top->HasWideIntegers ? asSeen(Top->This) : Top->This;
  case Stmt::ImaginaryLiteralClass: {
    Value Part = evaluate(*cast<ImaginaryLiteral>(E).getSubExpr());
    return pack(Into, E.getType(), {Math.integer(0, Math.typeOf(Part)), Part});
  }
  case Stmt::ImplicitValueInitExprClass:
  case Stmt::CXXScalarValueInitExprClass:
    return zeroValue(E.getType(), Into);
  case Stmt::InitListExprClass:
    return list(cast<InitListExpr>(E), Into);
  case Stmt::CXXConstructExprClass:
  case Stmt::CXXTemporaryObjectExprClass:
    construct(cast<CXXConstructExpr>(E), Into, E.getType());
    return Into;
  case Stmt::CXXInheritedCtorInitExprClass:
    invoke(*cast<CXXInheritedCtorInitExpr>(E).getConstructor(), Into,
           Top->Arguments);
    return Into;
  case Stmt::LambdaExprClass:
    return closure(cast<LambdaExpr>(E), Into);
  case Stmt::ArrayInitLoopExprClass:
    return arrayCopy(cast<ArrayInitLoopExpr>(E), Into);
  case Stmt::ArrayInitIndexExprClass:
    return Math.integer(Top->ArrayIndex, Types.number(E.getType()));
  case Stmt::CXXStdInitializerListExprClass:
    return standardList(cast<CXXStdInitializerListExpr>(E), Into);
  case Stmt::MaterializeTemporaryExprClass: {
    const auto &Temporary = cast<MaterializeTemporaryExpr>(E);
    bool IsExtended = Temporary.getStorageDuration() != SD_FullExpression;
    if (IsExtended)
      checkUnchanging(E);
    return materialize(*Temporary.getSubExpr(), IsExtended);
  }
  case Stmt::CompoundLiteralExprClass: {
    bindLengths(E.getType());
    const Expr &Parts = *cast<CompoundLiteralExpr>(E).getInitializer();
    return E.isGLValue() ? materialize(Parts, true) : evaluate(Parts, Into);
  }
  case Stmt::CXXNewExprClass:
    return placementNew(cast<CXXNewExpr>(E));
  case Stmt::CXXDefaultInitExprClass: {
    llvm::SaveAndRestore<Value> This(Top->This, Top->Initializing);
    return evaluate(*cast<CXXDefaultInitExpr>(E).getExpr(), Into);
  }
  case Stmt::ConstantExprClass: {
    llvm::SaveAndRestore<bool> Mode(Top->IsConstant, true);
    return evaluate(*cast<ConstantExpr>(E).getSubExpr(), Into);
  }
  case Stmt::StmtExprClass:
    return blockValue(cast<StmtExpr>(E), Into);
  case Stmt::ShuffleVectorExprClass:
    return shuffle(cast<ShuffleVectorExpr>(E), Into);
  case Stmt::ExtVectorElementExprClass:
    return swizzle(cast<ExtVectorElementExpr>(E));
  case Stmt::ConvertVectorExprClass:
    return laneConversion(E, *cast<ConvertVectorExpr>(E).getSrcExpr(), Into);
  case Stmt::OpaqueValueExprClass:
    if (auto Bound = Top->Opaque.find(cast<OpaqueValueExpr>(&E));
        Bound != Top->Opaque.end())
      return Bound->second;
    [[fallthrough]];
  default:
    return integerConstant(E);
  }
}

/// Literals, sizeof, type traits and the like.
Value Interpreter::integerConstant(const Expr &E) {
  if (auto Known = Literals.find(&E); Known != Literals.end())
    return Known->second;
  Expr::EvalResult Result;
  if (!E.isPRValue() || !E.getType()->isIntegralOrEnumerationType() ||
      !E.EvaluateAsInt(Result, context()))
    Track.refuse(constructName(E) + " is not supported");
  return Literals[&E] =
             Math.integer(Result.Val.getInt(), Types.number(E.getType()));
}

Value Interpreter::rvalue(const Expr &E) {
  Value Result = evaluate(E);
  return E.isGLValue() ? load(Result, E) : Result;
}

Value Interpreter::truth(const Expr &E) {
  Value Result = Top->HasWideIntegers ? unwrapped(E) : rvalue(E);
  Track.at(E.getExprLoc());
  if (Types.shape(E.getType()).IsPointer)
    return Math.unary(Op::Not,
                      Cells.compare(Op::Equal, Result, Value::of(Value::Null)));
  if (halfArithmetic(E.getType()) != HalfArithmetic::Native)
    Result = widened(Result, E.getType());
  return Math.convert(Result, Type::boolean());
}

Shape Interpreter::shapeOf(Value Address, const Expr &Place) {
  const FieldDecl *Field = Place.getSourceBitField();
  if (Field)
    checkBitField(*Field);
  const Shape Form = Types.shape(Place.getType(), Field ? bitWidth(*Field) : 0);
  if (Place.getType().isVolatileQualified() && !Cells.isPort(Address, Form))
    Cells.expectPrivate(Address);
  return Form;
}

/// An access whose address the inputs choose makes selects, which are no
/// branches to the user. The program had \p Before nodes before it.
static void nameAccess(Trace &Track, const Program &P, size_t Before,
                       const Expr &Place) {
  if (P.Nodes.size() == Before || P.Nodes.back().Code != Op::Select)
    return;
  const Expr *Whole = Place.IgnoreParenImpCasts();
  while (const auto *Member = dyn_cast<MemberExpr>(Whole))
    Whole = Member->getBase()->IgnoreParenImpCasts();
  const auto *Operator = dyn_cast<CXXOperatorCallExpr>(Whole);
  bool IsSubscript = isa<ArraySubscriptExpr>(Whole) ||
                     (Operator && Operator->getOperator() == OO_Subscript);
  Track.name(IsSubscript ? Location::Subscript : Location::Indirection);
}

Value Interpreter::load(Value Address, const Expr &Place) {
  Track.at(Place.getExprLoc());
  Shape Form = shapeOf(Address, Place);
  size_t Before = Nodes.program().Nodes.size();
  Value Content =
      Place.getType().isVolatileQualified() && Cells.isPort(Address, Form)
          ? asSeen(Cells.loadPort(Address, Form, IsInLoop))
          : Cells.load(Address, Form,
                       aliasingAt(Place, context().getSourceManager()));
  nameAccess(Track, Nodes.program(), Before, Place);
  if (Place.getType().isVolatileQualified() && Content.is(Value::Symbol) &&
      !IsExact) {
    Content = Math.symbol(Nodes.barrier(Content.Id));
    NeverNarrowed.insert(Math.node(Content));
  }
  if (Form.IsPointer || Form.Number.isFloat())
    return Content;
  return Math.convert(Content, Types.number(Place.getType()));
}

/// Returns the value that the place then has.
Value Interpreter::store(Value Address, const Expr &Place, Value Content) {
  Shape Form = shapeOf(Address, Place);
  size_t Before = Nodes.program().Nodes.size();
  if (Place.getType().isVolatileQualified() && Cells.isPort(Address, Form))
    Cells.storePort(Address, Form, Content);
  else
    Cells.store(Address, Form, Content, aliasingOf(Place));
  nameAccess(Track, Nodes.program(), Before, Place);
  if (Form.IsPointer || Form.Number.isFloat())
    return Content;
  return Math.convert(Math.convert(Content, Form.Number),
                      Types.number(Place.getType()));
}

Value Interpreter::literal(const FloatingLiteral &E) {
  if (auto Known = Literals.find(&E); Known != Literals.end())
    return Known->second;
  Type T = Types.number(E.getType());
  if (!E.getValue().isFinite())
    return Math.notFinite(T, /*IsInfinity=*/false);
  std::optional<std::string> Text = spellingOf(E, context());
  // A library's DBL_MAX means that number, though its digits may lie above it.
  if (const SourceManager &Sources = context().getSourceManager();
      E.getValue().isLargest() &&
      Sources.isInSystemHeader(Sources.getSpellingLoc(E.getLocation())))
    Text = hexadecimal(E.getValue());
  if (!Text)
    Track.refuse("'#pragma STDC FENV_ROUND' rounds this literal away from the "
                 "nearest number; write it in hexadecimal");
  std::optional<Rational> Spelled = parseRational(*Text);
  if (!Spelled)
    Track.refuse("this literal passes the limit of " +
                 llvm::Twine(MaxNumberLength) +
                 " in its length or exponent; shorten it");
  // GCC keeps a literal in excess precision too.
  if (mayKeepExcess(halfArithmetic(E.getType())) &&
      round(*Spelled, T.format()) != *Spelled) {
    const Value Wide = Math.constant(*Spelled, Type::floating(Binary64));
    return narrowed(Wide, E.getType());
  }
  return Literals[&E] = Math.constant(*Spelled, T);
}

Value Interpreter::named(const ValueDecl &D, QualType T) {
  if (auto Bound = Top->Variables.find(&D); Bound != Top->Variables.end())
    return Top->HasWideIntegers ? asSeen(Bound->second) : Bound->second;
  if (const auto *Variable = dyn_cast<VarDecl>(&D))
    return variable(*Variable);
  if (const auto *Constant = dyn_cast<EnumConstantDecl>(&D)) {
    Value Computed = fromFloats(Constant->getInitExpr());
    return Computed.isNumber()
               ? Math.convert(asSeen(Computed), Types.number(T))
               : Math.integer(Constant->getInitVal(), Types.number(T));
  }
  if (const auto *Callee = dyn_cast<FunctionDecl>(&D))
    return Value::of(Value::Callee, Callee->getCanonicalDecl());
  if (isa<FieldDecl, IndirectFieldDecl>(D))
    return Value::of(Value::Member, &D);
  if (const auto *Binding = dyn_cast<BindingDecl>(&D))
    return evaluate(*Binding->getBinding());
  if (const auto *Argument = dyn_cast<TemplateParamObjectDecl>(&D))
    return templateArgument(*Argument);
  Track.refuse("this use of " + inQuotes(D.getNameAsString()) +
               " is not supported");
}

Value Interpreter::member(const MemberExpr &E) {
  Value Base = evaluate(*E.getBase());
  Track.at(E.getExprLoc());
  const auto *Field = dyn_cast<FieldDecl>(E.getMemberDecl());
  if (!Field)
    return named(*E.getMemberDecl(), E.getType());
  Value Address = Cells.offset(Base, Types.offset(*Field));
  if (Field->getType()->isReferenceType())
    return Cells.load(Address, Types.shape(Field->getType()));
  // In C, a member of a returned struct is no lvalue.
  if (E.isPRValue() && !isAggregate(E.getType()))
    return load(Address, E);
  return Address;
}

Value Interpreter::pointedMember(const BinaryOperator &E) {
  Value Base = evaluate(*E.getLHS());
  return Math.map(evaluate(*E.getRHS()), [&](Value Member) {
    Track.at(E.getOperatorLoc());
    if (Member.isFaulty())
      return Member;
    if (!Member.is(Value::Member))
      Track.refuse("the member that this points to is not known when "
                   "compiling; name it");
    return Cells.offset(
        Base, Types.offset(*static_cast<const ValueDecl *>(Member.Ref)));
  });
}

Value Interpreter::subscript(const ArraySubscriptExpr &E) {
  Value Base = evaluate(*E.getLHS()), Index = evaluate(*E.getRHS());
  const Expr *Whole = E.getBase();
  if (Whole != E.getLHS())
    std::swap(Base, Index);
  if (const auto *Decay = dyn_cast<ImplicitCastExpr>(Whole);
      Decay && Decay->getCastKind() == CK_ArrayToPointerDecay)
    Whole = Decay->getSubExpr();
  int64_t Count = isAggregate(Whole->getType())
                      ? Types.elements(Whole->getType()).second
                      : Endless;
  Track.at(E.getRBracketLoc());
  Value Address = Cells.advance(Base, Index, sizeOf(E.getType()), Count);
  return E.isPRValue() ? load(Address, E) : Address;
}

Value Interpreter::conditional(const AbstractConditionalOperator &E,
                               Value Into) {
  if (const auto *Shared = dyn_cast<BinaryConditionalOperator>(&E)) {
    Value Common = evaluate(*Shared->getCommon());
    Top->Opaque[Shared->getOpaqueValue()] = Common;
  }
  const Expr &Condition = *E.getCond();
  Value Holds = isAssertion(Condition, E.getFalseExpr()) ? Value::boolean(true)
                : isAssertion(Condition, E.getTrueExpr())
                    ? Value::boolean(false)
                    : leftOpen(truth(Condition), Condition, E.getTrueExpr(),
                               E.getFalseExpr());
  Track.at(E.getQuestionLoc());
  auto Arm = [&](const Expr &Chosen) {
    Value Result = evaluate(Chosen, Into);
    return E.getType()->isVoidType() ? Value() : Result;
  };
  return Flow.choose(
      Holds, [&] { return Arm(*E.getTrueExpr()); },
      [&] { return Arm(*E.getFalseExpr()); });
}

} // namespace roundoff::lowering
