#include "lower/annotations/Claims.h"

#include "nlexpr/Cone.h"

#include "clang/Lex/Lexer.h"

using namespace clang;

namespace roundoff::lowering {

namespace {

/// Whether \p Copy only repeats, on a later declaration of a template, what the
/// instantiation has as \p Original.
bool repeats(const Annotation &Copy, const Annotation &Original,
             const ASTContext &Context) {
  auto IsDependent = [](const Annotation &A) {
    return llvm::any_of(A.Arguments, [](const Expr *E) {
      return E->isInstantiationDependent();
    });
  };
  const SourceManager &Sources = Context.getSourceManager();
  auto Text = [&](const Annotation &A) {
    return Lexer::getSourceText(Sources.getExpansionRange(A.Where), Sources,
                                Context.getLangOpts());
  };
  return Copy.Kind == Original.Kind && IsDependent(Copy) &&
         !IsDependent(Original) && Text(Copy) == Text(Original);
}

/// Nothing unless \p Root is made of constants by rational operations.
std::optional<Rational> idealValue(const Program &P, NodeId Root) {
  constexpr size_t MaxBits = 1 << 16;
  std::map<NodeId, Rational> Values;
  for (NodeId Id : ConeFinder(P).cone({Root})) {
    const Node &N = P.Nodes[Id];
    std::optional<Rational> Own;
    if (N.Code == Op::Constant)
      Own = P.Constants[N.Payload];
    else if (N.Code == Op::Select)
      Own = Values[N.Operands[Values[N.Operands[0]] != 0 ? 1 : 2]];
    else if (N.arity() != 0)
      Own =
          exactResult(N, P.Nodes[N.Operands[0]].ResultType,
                      Values[N.Operands[0]], Values[N.Operands[N.arity() - 1]]);
    if (!Own || bitSize(*Own) > MaxBits)
      return std::nullopt;
    Values[Id] = std::move(*Own);
  }
  return Values[Root];
}

} // namespace

void Claims::reject(const Annotation &Written, const llvm::Twine &Fault,
                    std::optional<FixIt> Fix) const {
  S.Track.invalid(S.context().getSourceManager().getFileLoc(Written.Where),
                  Written.Name + " " + Fault, std::move(Fix));
}

void Claims::checkPlace(const Annotation &Written, const Decl &D) const {
  if (isa<TypeDecl>(D))
    reject(Written, "stands on a type; put it on a parameter, field or global");
  const auto *Variable = dyn_cast<VarDecl>(&D);
  if (Variable && !isa<ParmVarDecl>(D) && Variable->hasLocalStorage())
    reject(Written, "stands on a local variable; put it on a parameter, field "
                    "or global");
  if (isa<FunctionDecl>(D) && Written.describesInput())
    reject(Written, "stands on the function; put it after the parameter, field "
                    "or global that it describes");
  if (!isa<FunctionDecl>(D) && Written.describesFunction())
    reject(Written, "belongs on a function; put it before the return type");
}

Folded Claims::argument(const Annotation &Written, const Expr &E) {
  if (E.isInstantiationDependent())
    reject(Written, "depends on template parameters, but is not on the "
                    "template's first declaration; move it there");
  try {
    const NodeId Id = S.Math.node(Evaluate(E));
    if (const Folded *Known = S.Nodes.known(Id))
      return *Known;
    // A count or a budget need not fit the format that the option asks about.
    if (S.Options.Precision)
      if (std::optional<Rational> Ideal = idealValue(S.Nodes.program(), Id))
        return {*Ideal, *Ideal};
  } catch (const Refusal &Refused) {
    if (Refused.What.Kind == Status::Invalid)
      throw;
  }
  reject(Written, "has an argument that is not a finite constant; write a "
                  "constant expression with a finite value");
}

std::optional<FixIt> Claims::swapArguments(const Annotation &Written) const {
  const SourceManager &Sources = S.context().getSourceManager();
  const LangOptions &Language = S.context().getLangOpts();
  auto InFile = [&](const Expr *E) {
    return Lexer::makeFileCharRange(
        CharSourceRange::getTokenRange(E->getSourceRange()), Sources, Language);
  };
  CharSourceRange First = InFile(Written.Arguments[0]);
  CharSourceRange Second = InFile(Written.Arguments[1]);
  auto Text = [&](SourceLocation Begin, SourceLocation End) {
    return Lexer::getSourceText(CharSourceRange::getCharRange(Begin, End),
                                Sources, Language);
  };
  if (First.isInvalid() || Second.isInvalid() ||
      Text(First.getEnd(), Second.getBegin()).trim() != ",")
    return std::nullopt;
  return FixIt{S.Track.location(First.getBegin()),
               unsigned(Text(First.getBegin(), Second.getEnd()).size()),
               (Text(Second.getBegin(), Second.getEnd()) + ", " +
                Text(First.getBegin(), First.getEnd()))
                   .str()};
}

Claim Claims::read(const Annotation &Written) {
  bool IsRange = Written.Kind == Annotation::Range;
  size_t Count = IsRange ? 2 : !Written.describesFunction();
  if (Written.Arguments.size() != Count)
    reject(Written, IsRange ? "takes two arguments; write the least value, "
                              "then the largest"
                            : "takes one argument; remove the others");
  Claim Result{Written, {}};
  for (const Expr *Argument : Written.Arguments)
    Result.Values.push_back(argument(Written, *Argument));
  if (IsRange && Result.Values[0].Ideal > Result.Values[1].Ideal)
    reject(Written, "is reversed; write the least value first",
           swapArguments(Written));
  if (Written.Kind == Annotation::Period && Result.Values[0].Ideal <= 0)
    reject(Written, "is not positive; write the length of one turn");
  if (Count == 1 && Result.Values[0].Ideal < 0)
    reject(Written, "is negative; write the size of the error");
  return Result;
}

const std::vector<Claim> &Claims::on(const Decl &D) {
  if (auto Known = Read.find(&D); Known != Read.end())
    return Known->second;
  Units::Visit Abroad(S.Files, D);
  std::vector<Claim> All;
  SmallVector<Annotation, 2> Found = annotationsOf(D);
  for (const Annotation &Written : Found) {
    if (llvm::any_of(Found, [&](const Annotation &Other) {
          return repeats(Written, Other, S.context());
        }))
      continue;
    checkPlace(Written, D);
    All.push_back(read(Written));
  }
  return Read[&D] = std::move(All);
}

void Claims::checkType(QualType T) {
  for (const TypedefType *Alias; (Alias = T->getAs<TypedefType>());
       T = Alias->desugar())
    on(*Alias->getDecl());
  if (const TagDecl *Tag = T->getAsTagDecl())
    on(*Tag);
}

/// The value that C would give a \p T for one end of the range.
Rational Claims::assigned(const Claim &Range, unsigned End, Type T) const {
  const Rational &Machine = Range.Values[End].Machine;
  if (T.isFloat()) {
    if (std::optional<Rational> Rounded = round(Machine, T.format()))
      return *Rounded;
    if (S.Options.Precision)
      reject(Range, "goes beyond the format that the option precision chooses; "
                    "rescale this input, or choose a wider format");
    reject(Range, "is not finite in the type that it describes; write ends "
                  "that the type can hold");
  }
  if (T.isBoolean())
    return int(Machine != 0);
  mpz_class Offset = roundToInteger(Machine, Direction::TowardZero) - T.least();
  mpz_fdiv_r_2exp(Offset.get_mpz_t(), Offset.get_mpz_t(), T.Bits);
  return Offset + T.least();
}

void Claims::narrow(const Claim &Range, Input &In) const {
  Type T = In.ValueType;
  Rational Lo = std::min(Range.Values[0].Ideal, assigned(Range, 0, T));
  Rational Hi = std::max(Range.Values[1].Ideal, assigned(Range, 1, T));
  if (!T.isFloat()) {
    Lo = std::max(roundToInteger(Lo, Direction::Up), T.least());
    Hi = std::min(roundToInteger(Hi, Direction::Down), T.largest());
  }
  In.Lo = In.Lo ? std::max(*In.Lo, Lo) : Lo;
  In.Hi = In.Hi ? std::min(*In.Hi, Hi) : Hi;
  if (*In.Lo > *In.Hi)
    reject(Range, "leaves " + inQuotes(In.Name) +
                      " no value; make the ranges that reach it overlap");
}

void Claims::describe(const Decl &D, Input &In) {
  Units::Visit Abroad(S.Files, D);
  for (const Claim &Said : on(D)) {
    if (Said.Kind == Annotation::Range) {
      narrow(Said, In);
    } else if (Said.describesInput() && Said.Values[0].Ideal > 0) {
      std::optional<Rational> &Size = Said.Kind == Annotation::Uncertainty
                                          ? In.Uncertainty
                                          : In.AbsUncertainty;
      Size = std::max(Size.value_or(0), Said.Values[0].Ideal);
    }
  }
}

/// Any member of a union may be the one in use, so rival ranges give their
/// hull. A way with no range at all is only another name.
void Claims::describe(const Routes &Ways, Input &In) {
  std::optional<Rational> Lo, Hi, TypeLo = In.Lo, TypeHi = In.Hi;
  for (const Route &Way : Ways) {
    In.Lo = TypeLo;
    In.Hi = TypeHi;
    for (const ValueDecl *D : Way)
      describe(*D, In);
    if (!In.Lo)
      continue;
    Lo = std::min(Lo.value_or(*In.Lo), *In.Lo);
    Hi = std::max(Hi.value_or(*In.Hi), *In.Hi);
  }
  In.Lo = Lo;
  In.Hi = Hi;
}

bool Claims::addPeriod(const Decl &D, Output &Out) {
  bool Any = false;
  for (const Claim &Said : on(D)) {
    if (Said.Kind != Annotation::Period)
      continue;
    Units::Visit Abroad(S.Files, D);
    if (Out.Budgets[Measure::Relative] || Out.Budgets[Measure::Ulp])
      reject(Said, "goes with absolute budgets only; use ROUNDOFF_MAX_ERROR");
    if (Out.Period && *Out.Period != Said.Values[0].Ideal)
      reject(Said,
             "gives " + inQuotes(Out.Name) + " a second period; keep one");
    Out.Period = Said.Values[0].Ideal;
    Any = true;
  }
  return Any;
}

bool Claims::addBudgets(const Decl &D, Output &Out) {
  bool Any = false;
  for (const Claim &Said : on(D)) {
    if (!Said.isBudget())
      continue;
    const Rational &Limit = Said.Values[0].Ideal;
    std::optional<Rational> &Budget = Out.Budgets[Measure(Said.Kind)];
    Budget = std::min(Budget.value_or(Limit), Limit);
    Any = true;
  }
  return Any;
}

} // namespace roundoff::lowering
