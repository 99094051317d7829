// The functions of <math.h> whose results C specifies exactly.

#include "lower/builtins/LibraryCall.h"

#include "lower/annotations/Annotations.h"
#include "nlexpr/build/Recipes.h"

using namespace clang;

namespace roundoff::lowering {

namespace {

template <Op Code> Value lowerOperation(LibraryCall &C) {
  LibraryCall::Values All = C.operands();
  if (Code == Op::RoundEven && C.admit().AnyDirection)
    C.S.Track.refuse("the result of this call depends on the rounding "
                     "direction; use round, floor, ceil or trunc");
  return All.size() == 1 ? C.S.Math.unary(Code, All[0])
                         : C.S.Math.binary(Code, All[0], All[1]);
}

template <Op Code> Value lowerToInteger(LibraryCall &C) {
  return C.S.Math.convert(lowerOperation<Code>(C), C.resultType());
}

/// The library's own sum of doubles may go to libgcc, as the program's do.
void allowForLooseSum(LibraryCall &C) {
  if (C.S.Flags.build().HasLooseDoubleSums)
    C.S.Nodes.setAnyDirection(true);
}

Value lowerFdim(LibraryCall &C) {
  LibraryCall::Values All = C.operands();
  if (C.resultType() == Type::floating(Binary64))
    allowForLooseSum(C);
  Value Difference = C.S.Math.binary(Op::Sub, All[0], All[1]);
  return C.S.Math.binary(Op::Max, Difference,
                         C.S.Math.integer(0, C.resultType()));
}

Value lowerFma(LibraryCall &C) {
  State &S = C.S;
  LibraryCall::Values All = C.operands();
  std::optional<Fusion> How = Fusion::Always;
  const bool IsCall = !S.IsExact && !S.Flags.emitsFma(C.E.getType());
  if (IsCall) {
    Libm Library = relyOnLibrary(S, "compile for a processor that fuses");
    How = fusionOf(Library, C.resultType().format());
    if (!How)
      S.Track.refuse(llvm::Twine(libraryName(Library)) + "'s " +
                     inQuotes(C.Name) +
                     " is not known to round once; use a narrower type");
  }
  // With a constant factor it may fold to a plain sum, and be fused anew.
  if (C.admit().FusesAcross && (S.Nodes.known(S.Math.node(All[0])) ||
                                S.Nodes.known(S.Math.node(All[1]))))
    for (Value &Each : All)
      Each = C.fusable(Each);
  if (How != Fusion::Always)
    allowForLooseSum(C);
  Value Sum = S.Math.symbol(S.Nodes.fma(
      S.Math.node(All[0]), S.Math.node(All[1]), S.Math.node(All[2]), *How));
  return IsCall ? despiteFlushing(S, "fma", All, Sum) : Sum;
}

/// x - n y, which is exact, for the integer n that \p Rounding makes of x / y.
Value residue(State &S, Op Rounding, Value X, Value Y) {
  NodeId Divisor = S.Math.node(Y);
  NodeId Whole = S.Nodes.binary(Rounding, S.Math.node(X), Divisor);
  return S.Math.binary(Op::Residue, X,
                       S.Math.symbol(S.Nodes.exactProduct(Whole, Divisor)));
}

Value lowerFmod(LibraryCall &C) {
  Numbers &Math = C.S.Math;
  LibraryCall::Values All = C.operands();
  Value X = All[0], Y = All[1];
  if (C.S.LeavesOutJumps)
    return residue(C.S, Op::Quotient, X, Y);
  Value A = Math.unary(Op::Abs, X), B = Math.unary(Op::Abs, Y);
  auto Reduced = [&] {
    // The clamp changes nothing, but tells the analysis where the result lies.
    Value Size = Math.binary(Op::Max, residue(C.S, Op::Quotient, A, B),
                             Math.integer(0, Math.typeOf(X)));
    return Math.binary(Op::CopySign, Math.binary(Op::Min, Size, B), X);
  };
  return C.S.Flow.choose(
      Math.binary(Op::Less, A, B), [&] { return X; }, Reduced);
}

Decomposition divideToNearest(State &S, ArrayRef<Value> Operands) {
  NodeId X = S.Math.node(Operands[0]);
  return splitByDivisor(S.Nodes, X, S.Math.node(Operands[1]));
}

Value lowerRemainder(LibraryCall &C) {
  LibraryCall::Values All = C.operands();
  Value Rest = C.S.LeavesOutJumps
                   ? residue(C.S, Op::NearestQuotient, All[0], All[1])
                   : C.S.Math.symbol(divideToNearest(C.S, All).Rest);
  return despiteFlushing(C.S, "remainder", All, Rest);
}

/// Whether \p E is `v & k` or `v % k`, and so the same for all values of v that
/// share their sign and their last three bits.
bool readsLastBits(const BinaryOperator &E, const ASTContext &Context) {
  Expr::EvalResult Right;
  if ((E.getOpcode() != BO_And && E.getOpcode() != BO_Rem) ||
      !E.getRHS()->EvaluateAsInt(Right, Context))
    return false;
  uint64_t K = Right.Val.getInt().getLimitedValue();
  return E.getOpcode() == BO_And ? K < 8 : K != 0 && 8 % K == 0;
}

/// Whether \p Pointer is `&v`, and all that \p Caller otherwise does with its
/// local v is to read the last three bits.
bool onlyLastBitsCount(const Expr &Pointer, const FunctionDecl *Caller) {
  const auto *Address = dyn_cast<UnaryOperator>(Pointer.IgnoreParenImpCasts());
  if (!Caller || !Address || Address->getOpcode() != UO_AddrOf)
    return false;
  const auto *Target =
      dyn_cast<DeclRefExpr>(Address->getSubExpr()->IgnoreParens());
  const auto *Local = Target ? dyn_cast<VarDecl>(Target->getDecl()) : nullptr;
  if (!Local || !Local->isLocalVarDecl() || !Local->hasLocalStorage() ||
      Local->hasAttrs() || Local->getType()->isReferenceType() ||
      Target->refersToEnclosingVariableOrCapture())
    return false;
  auto Names = [&](const Stmt *S) {
    const auto *Use = dyn_cast<DeclRefExpr>(S);
    return Use && Use->getDecl() == Local;
  };
  // All uses but the pointer itself must be such reads.
  int OtherUses = 0;
  forEachStatement(Caller->getBody(), [&](const Stmt &S) {
    const auto *Binary = dyn_cast<BinaryOperator>(&S);
    if (Binary && Names(Binary->getLHS()->IgnoreParenImpCasts()) &&
        readsLastBits(*Binary, Caller->getASTContext()))
      --OtherUses;
    if (const auto *Lambda = dyn_cast<LambdaExpr>(&S))
      for (const LambdaCapture &Each : Lambda->captures())
        OtherUses += Each.capturesVariable() && Each.getCapturedVar() == Local;
    OtherUses += Names(&S);
  });
  return OtherUses == 1;
}

/// C fixes only the quotient's sign and last three bits. The libraries, and a
/// compiler that folds the call, keep different numbers of the others.
Value lowerRemquo(LibraryCall &C) {
  Numbers &Math = C.S.Math;
  LibraryCall::Values All = C.operands();
  if (C.S.IsExact)
    C.S.Track.refuse("the quotient from 'remquo' is no mathematical function; "
                     "use 'remainder'");
  if (Libm Library = relyOnLibrary(C.S, "use 'remainder'");
      !hasSoundRemquo(Library))
    C.S.Track.refuse(llvm::Twine(libraryName(Library)) + "'s " +
                     inQuotes(C.Name) +
                     " can give a wrong sign; use 'remainder'");
  Decomposition Parts = divideToNearest(C.S, All);
  Type Int = C.S.Types.number(C.S.context().IntTy);
  Value Whole = despiteFlushing(C.S, "remquo", All, Math.symbol(Parts.Whole));
  if (onlyLastBitsCount(*C.E.getArg(2), C.enclosing())) {
    Type Wide = Type::integer(64, true);
    Value Bits = Math.binary(Op::Remainder, Math.convert(Whole, Wide),
                             Math.integer(8, Wide));
    C.store(All, 2, Math.convert(Bits, Int));
  } else {
    Value IsSmall = Math.binary(Op::Less, Math.unary(Op::Abs, Whole),
                                Math.integer(8, C.resultType()));
    Value Unknown = Math.undefined(
        Int, "libraries differ in a quotient of 8 or more from 'remquo'; keep "
             "it in a local, and read that only as 'q & 7' or 'q % 8'");
    C.store(All, 2, Math.choose(IsSmall, Math.convert(Whole, Int), Unknown));
  }
  return despiteFlushing(C.S, "remquo", All, Math.symbol(Parts.Rest));
}

Value lowerFrexp(LibraryCall &C) {
  Numbers &Math = C.S.Math;
  LibraryCall::Values All = C.operands();
  Value X = despiteFlushing(C.S, "frexp", All[0], All[0]);
  Decomposition Parts = splitByExponent(C.S.Nodes, Math.node(X));
  Type Int = C.S.Types.number(C.S.context().IntTy);
  C.store(All, 1, Math.convert(Math.symbol(Parts.Whole), Int));
  return Math.symbol(Parts.Rest);
}

Value lowerModf(LibraryCall &C) {
  Numbers &Math = C.S.Math;
  LibraryCall::Values All = C.operands();
  Value Whole = Math.unary(Op::Trunc, All[0]);
  C.store(All, 1, Whole);
  return Math.binary(Op::CopySign, Math.binary(Op::Sub, All[0], Whole), All[0]);
}

Value lowerLdexp(LibraryCall &C) {
  Numbers &Math = C.S.Math;
  LibraryCall::Values All = C.operands();
  Type T = C.resultType();
  Value Excessive =
      Math.undefined(T, "this power of two may not be a number of the type; "
                        "narrow the range of the exponent");
  Value Power = Math.cases(
      All[1], T.format().minExponent(), T.format().maxExponent() - 1, Excessive,
      [&](int64_t K) { return Math.constant(scale(1, K), T); });
  return despiteFlushing(C.S, "ldexp", All[0],
                         Math.binary(Op::Mul, All[0], Power));
}

/// Not exact, but made of two functions of the other table.
Value lowerSincos(LibraryCall &C) {
  LibraryCall::Values All = C.operands();
  Value Sine = C.elementary(Function::Sin, All);
  Value Cosine = C.elementary(Function::Cos, All);
  C.store(All, 1, Sine);
  C.store(All, 2, Cosine);
  return {};
}

template <Op Code, bool Swaps> Value lowerComparison(LibraryCall &C) {
  LibraryCall::Values All = C.operands();
  return C.S.Math.convert(C.S.Math.binary(Code, All[Swaps], All[!Swaps]),
                          C.resultType());
}

template <bool OfFinite> Value lowerClass(LibraryCall &C) {
  Numbers &Math = C.S.Math;
  Value Holds = Math.overflows(C.operands().front());
  return Math.convert(OfFinite ? Math.unary(Op::Not, Holds) : Holds,
                      C.resultType());
}

Value lowerSignbit(LibraryCall &C) {
  Numbers &Math = C.S.Math;
  Value X = C.operands().front();
  Type T = Math.typeOf(X);
  Value Sign = Math.binary(Op::CopySign, Math.integer(1, T), X);
  return Math.convert(Math.binary(Op::Less, Sign, Math.integer(0, T)),
                      C.resultType());
}

template <bool IsInfinity> Value lowerNonFinite(LibraryCall &C) {
  return C.S.Math.notFinite(
      C.resultType(), IsInfinity && !C.S.context().getLangOpts().NoHonorInfs);
}

} // namespace

ArrayRef<KnownFunction> exactFunctions() {
  static constexpr KnownFunction Table[] = {
      {"fabs", "ff", lowerOperation<Op::Abs>},
      {"fmin", "fff", lowerOperation<Op::Min>},
      {"fmax", "fff", lowerOperation<Op::Max>},
      {"sqrt", "ff", lowerOperation<Op::Sqrt>},
      {"copysign", "fff", lowerOperation<Op::CopySign>},
      {"floor", "ff", lowerOperation<Op::Floor>},
      {"ceil", "ff", lowerOperation<Op::Ceil>},
      {"trunc", "ff", lowerOperation<Op::Trunc>},
      {"round", "ff", lowerOperation<Op::Round>},
      {"roundeven", "ff", lowerOperation<Op::RoundEven>},
      {"rint", "ff", lowerOperation<Op::RoundEven>},
      {"nearbyint", "ff", lowerOperation<Op::RoundEven>},
      {"lround", "if", lowerToInteger<Op::Round>},
      {"llround", "if", lowerToInteger<Op::Round>},
      {"lrint", "if", lowerToInteger<Op::RoundEven>},
      {"llrint", "if", lowerToInteger<Op::RoundEven>},
      {"fdim", "fff", lowerFdim},
      {"fma", "ffff", lowerFma},
      {"fmod", "fff", lowerFmod},
      {"remainder", "fff", lowerRemainder},
      {"remquo", "fffp", lowerRemquo},
      {"frexp", "ffp", lowerFrexp},
      {"modf", "ffp", lowerModf},
      {"ldexp", "ffi", lowerLdexp},
      {"scalbn", "ffi", lowerLdexp},
      {"sincos", ".fpp", lowerSincos},
      {"isless", "i..", lowerComparison<Op::Less, false>},
      {"islessequal", "i..", lowerComparison<Op::LessEqual, false>},
      {"isgreater", "i..", lowerComparison<Op::Less, true>},
      {"isgreaterequal", "i..", lowerComparison<Op::LessEqual, true>},
      {"isnan", "i.", lowerClass<false>},
      {"isinf", "i.", lowerClass<false>},
      {"isinf_sign", "i.", lowerClass<false>},
      {"isfinite", "i.", lowerClass<true>},
      {"finite", "i.", lowerClass<true>},
      {"signbit", "i.", lowerSignbit}};
  return Table;
}

ArrayRef<KnownFunction> nonFiniteBuiltins() {
  static constexpr KnownFunction Table[] = {
      {"inf", "f", lowerNonFinite<true>},
      {"huge_val", "f", lowerNonFinite<true>},
      {"nan", "f.", lowerNonFinite<false>}};
  return Table;
}

} // namespace roundoff::lowering
