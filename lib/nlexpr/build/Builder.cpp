#include "nlexpr/build/Builder.h"

#include "nlexpr/Cone.h"
#include "nlexpr/build/Rewriting.h"

namespace roundoff {

Builder::Builder(Location Function) {
  addLocation(std::move(Function));
  P.HasInfinities = true;
}

LocationId Builder::addLocation(Location Where) {
  P.Locations.push_back(std::move(Where));
  return P.Locations.size() - 1;
}

void Builder::enterArm() {
  OpenArms.push_back(ArmIsOpen.size());
  ArmIsOpen.push_back(true);
}

void Builder::leaveArm() {
  ArmIsOpen[OpenArms.back()] = false;
  OpenArms.pop_back();
}

Node Builder::make(Op Code, Type T, NodeId A, NodeId B, NodeId C) const {
  Node N;
  N.Code = Code;
  N.ResultType = T;
  N.Flags = Directed && T.isFloat() && rounds(Code) && !deviates(Code)
                ? AnyDirection
                : 0;
  if (Rewrites && T.isFloat() && rounds(Code) && !deviates(Code) &&
      Code != Op::Convert && Code != Op::Call) {
    N.Flags |= Rewritten;
    N.Payload = Code == Op::Div && DividesByLiteral ? HasLiteralDivisor : 0;
  }
  N.Operands = {A, B, C};
  N.Where = Where;
  return N;
}

uint32_t Builder::constantIndex(const Rational &Value) {
  auto [Entry, IsNew] = ConstantIndex.try_emplace(Value, P.Constants.size());
  if (IsNew)
    P.Constants.push_back(Value);
  return Entry->second;
}

NodeId Builder::append(const Node &N) {
  auto Extend = [&](std::vector<bool> &Table, Unknowns Others) {
    bool Fuses = isProduct(N, Others);
    for (unsigned K = 0, Passed = passedOperands(N, Others); K < 3; ++K)
      Fuses |= (Passed >> K & 1) && Table[N.Operands[K]];
    Table.push_back(Fuses);
  };
  Extend(MayFuse, Unknowns::Stay);
  Extend(MayFuseOnceFolded, Unknowns::MayFold);
  IsExposed.push_back(false);
  ArmOf.push_back(N.arity() == 0 ? 0 : OpenArms.back());
  P.Nodes.push_back(N);
  Constants.update(P);
  NodeId Id = P.Nodes.size() - 1;
  if (mayFlush() && known(Id) && meetsSubnormal(Id))
    Constants.hideLast();
  if (N.Flags & Rewritten && known(Id) && !survivesRewriting(Id))
    Constants.hideLast();
  return Id;
}

/// Whether the known operation \p Id is exact in any order, as the steps of a
/// counter are. Its numbers must be short, and no estimate may take its place.
bool Builder::survivesRewriting(NodeId Id) const {
  const Node &N = P.Nodes[Id];
  const int Half = N.ResultType.Bits / 2;
  auto IsShort = [&](NodeId Each) {
    const Rational &Value = known(Each)->Machine;
    return scale(Value, Half / 2).get_den() == 1 &&
           abs(Value) <= scale(1, Half);
  };
  const Rational &Last = known(N.Operands[N.arity() - 1])->Machine;
  return IsShort(Id) && IsShort(N.Operands[0]) &&
         IsShort(N.Operands[N.arity() - 1]) &&
         (N.Code != Op::Div ||
          (N.Payload == HasLiteralDivisor && isDyadic(1 / Last)));
}

/// Whether the known operation \p Id reads or gives what may be flushed.
bool Builder::meetsSubnormal(NodeId Id) const {
  const Node &N = P.Nodes[Id];
  auto IsLost = [&](NodeId Each, bool IsResult) {
    if (Each == NoNode || !Flushes.reaches(typeOf(Each)))
      return false;
    const Folded &Value = *known(Each);
    const Rational Normal = scale(1, typeOf(Each).format().normalExponent());
    return Value.Machine != 0 &&
           (IsResult && rounds(N.Code) ? abs(Value.Machine) <= Normal
                                       : abs(Value.Machine) < Normal);
  };
  return N.arity() != 0 &&
         (IsLost(Id, true) ||
          std::any_of(N.Operands.begin(), N.Operands.end(),
                      [&](NodeId Each) { return IsLost(Each, false); }));
}

/// The compiler may fuse one evaluation of an expression and round another, or
/// give only one of them to a unit that flushes, or rewrite each in its own
/// way.
bool Builder::mayDifferEachTime(NodeId Id) const {
  const Node &N = P.Nodes[Id];
  return mayBeExposed(Id) || N.Flags & Rewritten ||
         (N.arity() != 0 && Flushes.isUneven(typeOf(N.Operands[0])) &&
          (rounds(N.Code) || decides(N) || kindOf(N) == OpKind::Extremum));
}

NodeId Builder::share(const Node &N) {
  if (NodeId Old = Shared[N];
      Old != NoNode && ArmIsOpen[ArmOf[Old]] && !mayDifferEachTime(Old))
    return Old;
  NodeId Id = append(N);
  const Folded *Value = known(Id);
  if (Value && N.Code != Op::Constant && !N.ResultType.isFloat() &&
      Value->Ideal == Value->Machine && !keepsOrigin(Id)) {
    Rational Result = Value->Ideal;
    Constants.forgetLast();
    P.Nodes.pop_back();
    MayFuse.pop_back();
    MayFuseOnceFolded.pop_back();
    IsExposed.pop_back();
    ArmOf.pop_back();
    Id = constant(Result, N.ResultType);
  }
  return mayDifferEachTime(Id) ? Id : Shared[N] = Id;
}

NodeId Builder::input(Input In) {
  Node N = make(Op::Input, In.ValueType, NoNode);
  N.Payload = P.Inputs.size();
  N.Where = In.Where;
  P.Inputs.push_back(std::move(In));
  return append(N);
}

NodeId Builder::constant(const Rational &Value, Type T) {
  Node N = make(Op::Constant, T, NoNode);
  N.Payload = constantIndex(Value);
  return share(N);
}

NodeId Builder::boolean(bool Value) {
  return constant(int(Value), Type::boolean());
}

NodeId Builder::undecided(bool Value) {
  const Type T = Type::integer(8, true);
  const NodeId Zero = constant(0, T), Other = constant(Value ? 1 : -1, T);
  const NodeId Id = append(make(Op::Less, Type::boolean(), Zero, Other));
  Constants.hideLast();
  return Id;
}

NodeId Builder::undefined(Type T, Problem Refusal) {
  Node N = make(Op::Undefined, T, NoNode);
  N.Payload = P.Refusals.size();
  P.Refusals.push_back(std::move(Refusal));
  return append(N);
}

std::optional<bool> Builder::truth(NodeId Id) const {
  const Folded *Value = known(Id);
  if (!Value || Value->Ideal != Value->Machine)
    return std::nullopt;
  return Value->Ideal != 0;
}

NodeId Builder::unary(Op Code, NodeId A) {
  if (Code == Op::Not && P.Nodes[A].Code == Op::Not)
    return P.Nodes[A].Operands[0];
  return share(make(Code, typeOf(A), A));
}

NodeId Builder::logical(Op Code, NodeId A, NodeId B) {
  bool Neutral = Code == Op::And;
  if (std::optional<bool> First = truth(A))
    return *First == Neutral ? B : A;
  if (A == B || truth(B) == Neutral)
    return A;
  return share(make(Code, Type::boolean(), A, B));
}

NodeId Builder::binary(Op Code, NodeId A, NodeId B) {
  if (Code == Op::And || Code == Op::Or)
    return logical(Code, A, B);
  if (Code == Op::CopySign)
    B = withSignOfZero(B);
  if (Code == Op::Equal)
    LastEquality = P.Nodes.size();
  return share(
      make(Code, isComparison(Code) ? Type::boolean() : typeOf(A), A, B));
}

NodeId Builder::select(NodeId Condition, NodeId Then, NodeId Else) {
  if (std::optional<bool> Taken = truth(Condition))
    return *Taken ? Then : Else;
  if (P.Nodes[Condition].Code == Op::Not)
    return select(P.Nodes[Condition].Operands[0], Else, Then);
  auto Under = [&](NodeId Arm, unsigned K) {
    const Node &N = P.Nodes[Arm];
    return N.Code == Op::Select && N.Operands[0] == Condition ? N.Operands[K]
                                                              : Arm;
  };
  Then = Under(Then, 1);
  Else = Under(Else, 2);
  if (Then == Else)
    return Then;
  if (typeOf(Then).isBoolean()) {
    if (std::optional<bool> Fixed = truth(Else))
      return *Fixed ? logical(Op::Or, unary(Op::Not, Condition), Then)
                    : logical(Op::And, Condition, Then);
    if (std::optional<bool> Fixed = truth(Then))
      return *Fixed ? logical(Op::Or, Condition, Else)
                    : logical(Op::And, unary(Op::Not, Condition), Else);
  }
  return share(make(Op::Select, typeOf(Then), Condition, Then, Else));
}

NodeId Builder::convert(NodeId A, Type To) {
  if (typeOf(A) == To)
    return A;
  if (!To.isBoolean())
    return share(make(Op::Convert, To, A));
  const Node &N = P.Nodes[A];
  if (N.Code == Op::Convert && typeOf(N.Operands[0]).isBoolean())
    return N.Operands[0];
  return unary(Op::Not, binary(Op::Equal, A, constant(0, typeOf(A))));
}

NodeId Builder::maybeUnrounded(Op Code, Type T, NodeId A, NodeId B) {
  Node N = make(Code, T, A, B);
  N.Flags |= Fusable;
  return append(N);
}

NodeId Builder::fma(NodeId A, NodeId B, NodeId C, Fusion How) {
  // If a factor turns out to be 1, this is a plain sum of the other two.
  if (FusesAcross)
    for (NodeId Operand : {A, B, C})
      exposeProducts(Operand);
  // A compiler that folds the call rounds once, whatever the library does.
  switch (How) {
  case Fusion::Always:
    break;
  case Fusion::Optional:
    return binary(Op::Add, maybeUnrounded(Op::Mul, typeOf(A), A, B), C);
  case Fusion::ThroughDouble: {
    Type Own = typeOf(A), Wide = Type::floating(Binary64);
    for (NodeId *Operand : {&A, &B, &C})
      *Operand = maybeUnrounded(Op::Convert, Wide, *Operand);
    return convert(maybeUnrounded(Op::Add, Wide, exactProduct(A, B), C), Own);
  }
  }
  return binary(Op::Add, exactProduct(A, B), C);
}

NodeId Builder::exactProduct(NodeId A, NodeId B) {
  Node Product = make(Op::Mul, typeOf(A), A, B);
  Product.Flags = Unrounded;
  return share(Product);
}

NodeId Builder::call(Function Callee, NodeId A, NodeId B,
                     const Rational &Ulps) {
  Node N = make(Op::Call, typeOf(A), A, B);
  N.Callee = Callee;
  // No library does better than a correct rounding.
  N.Payload = constantIndex(std::max(Ulps, Rational(1, Directed ? 1 : 2)));
  // The compiler may fold one call on constants and leave another to the
  // library, and the rounding direction may change between two calls.
  if (!SharesCalls || Directed || (known(A) && (B == NoNode || known(B))))
    return append(N);
  // A test may teach the compiler an operand, as in pow(x, y) where y == -1. It
  // may then rewrite a call in an arm, or copy a later one into it.
  if (NodeId &Old = Shared[N];
      Old != NoNode && (ArmOf[Old] != OpenArms.back() || Old < LastEquality))
    Old = NoNode;
  NodeId Next = P.Nodes.size(), Id = share(N);
  P.SharesCalls |= Id < Next;
  return Id;
}

NodeId Builder::flushed(NodeId A) {
  return append(make(Op::Flush, typeOf(A), A));
}

NodeId Builder::estimate(NodeId A, const Rational &Error) {
  Node N = make(Op::Estimate, typeOf(A), A);
  const Rational Least = scale(1, 1 - N.ResultType.Bits);
  N.Payload =
      roundToInteger(scale(std::max(Error, Least), 32), Direction::Up).get_ui();
  return append(N);
}

NodeId Builder::fenced(NodeId A) {
  if (!typeOf(A).isFloat() || P.Nodes[A].arity() == 0)
    return A;
  // The payload tells it from the conversion that settled() makes.
  Node N = make(Op::Convert, typeOf(A), A);
  N.Payload = 1;
  return share(N);
}

Program Builder::finish(const Toolchain &Tools) && {
  foldKeptWords();
  dropNeedlessSettling();
  dropKeptLimits();
  if (HasRewritten)
    P = withRewritings(withoutDeadCode(std::move(P)), Tools);
  if (mayFlush())
    P = withFlushes(withoutDeadCode(std::move(P)), Flushes);
  return withoutDeadCode(std::move(P));
}

} // namespace roundoff
