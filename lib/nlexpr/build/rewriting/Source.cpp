#include "nlexpr/build/rewriting/Source.h"

#include "nlexpr/NodeTable.h"
#include "nlexpr/build/rewriting/Field.h"

#include <map>
#include <set>
#include <unordered_map>

namespace roundoff::rewriting {

namespace {

Role roleOf(const Program &P, const Node &N) {
  if (!N.ResultType.isFloat())
    return Role::Other;
  switch (N.Code) {
  case Op::Add:
  case Op::Sub:
    return Role::Sum;
  case Op::Mul:
    return Role::Product;
  case Op::Div:
    return Role::Quotient;
  case Op::Sqrt:
    return Role::Root;
  case Op::Neg:
    return Role::Negation;
  case Op::Abs:
    return Role::Magnitude;
  case Op::Select:
    return Role::Choice;
  case Op::Convert: {
    const Type From = P.Nodes[N.Operands[0]].ResultType;
    return From.isFloat() && From != N.ResultType ? Role::Conversion
                                                  : Role::Other;
  }
  default:
    return Role::Other;
  }
}

/// Whether two such nodes with the same operands may differ.
bool standsAlone(const Program &P, const Node &N) {
  return N.arity() == 0 || deviates(N.Code) ||
         (N.Code == Op::Convert &&
          P.Nodes[N.Operands[0]].ResultType == N.ResultType);
}

} // namespace

Source::Source(Program Written) : P(std::move(Written)), Facts(size()) {
  Known.update(P);
  for (NodeId Id = 0; Id < size(); ++Id)
    classify(Id);
  NodeTable Twins(size());
  std::unordered_map<uint64_t, NodeId> First = {{0, NoNode}};
  for (NodeId Id = 0; Id < size(); ++Id) {
    Node &N = P.Nodes[Id];
    Fact &Own = Facts[Id];
    for (unsigned K = 0; K < N.arity(); ++K)
      N.Operands[K] = Facts[N.Operands[K]].Bare;
    Node Text = N;
    Text.Flags = 0;
    for (unsigned K = 0; K < N.arity(); ++K)
      Text.Operands[K] = Facts[N.Operands[K]].Twin;
    NodeId &Twin = Twins[Text];
    Own.Twin = Twin = standsAlone(P, N) ? Id : std::min(Twin, Id);
    // Compilers number values before they reassociate, so a square stays one.
    if (Own.Plays == Role::Product && Text.Operands[0] == Text.Operands[1])
      N.Operands[1] = N.Operands[0];
    if (Own.Plays == Role::Choice)
      joinClamp(Id);
    findEvident(Id);
    Own.Keys = {keyOf(Id, 0), keyOf(Id, 1)};
    findConstants(Id);
    Own.Simplest =
        N.ResultType.isFloat()
            ? First.try_emplace(upToSign(Own.Keys[0]), Id).first->second
            : Own.Twin;
    // The compiler sees no assertion, so this must keep nothing else alive.
    if (N.Code == Op::Observed)
      Results.push_back({N.Operands[0], Id});
  }
  for (const Output &Out : P.Outputs)
    Results.push_back({Out.Value});
  for (const Loop &L : P.Loops) {
    Results.insert(Results.end(), {{L.Entered}, {L.Continues, L.Continues}});
    for (auto [Current, Before, Next] : L.State) {
      Results.insert(Results.end(), {{Before, L.Entered}, {Next, L.Continues}});
      Handovers.insert(Handovers.end(), {{Current, Before}, {Current, Next}});
    }
    for (auto [Copy, When, Value] : L.Samples) {
      Results.insert(Results.end(), {{When, When}, {Value, When}});
      Handovers.push_back({Copy, Value});
    }
  }
  followMoves();
}

/// An input that gets another one gets that one's values too.
void Source::followMoves() {
  constexpr unsigned MostMoves = 16;
  std::multimap<NodeId, NodeId> Direct;
  for (auto [Leaf, Value] : Handovers)
    Direct.emplace(Leaf, Value);
  size_t First = 0;
  for (unsigned Moves = 0; Moves < MostMoves; ++Moves) {
    std::set<std::pair<NodeId, NodeId>> Further;
    for (; First < Handovers.size(); ++First) {
      auto [Begin, End] = Direct.equal_range(Handovers[First].Value);
      for (; Begin != End; ++Begin)
        Further.emplace(Handovers[First].Leaf, Begin->second);
    }
    for (auto [Leaf, Value] : Further)
      Handovers.push_back({Leaf, Value});
  }
}

const Rational *Source::literal(NodeId Id) const {
  return Facts[Id].IsLiteral ? &Known.find(Id)->Machine : nullptr;
}

bool Source::areProportional(NodeId A, NodeId B) const {
  const uint64_t Across = fieldProduct(Facts[A].Keys[0], Facts[B].Keys[1]);
  return Across != 0 &&
         Across == fieldProduct(Facts[A].Keys[1], Facts[B].Keys[0]);
}

NodeId Source::beforeWidening(NodeId Id) const {
  const Node &N = P.Nodes[Id];
  return role(Id) == Role::Conversion &&
                 N.ResultType.format().holds(
                     P.Nodes[N.Operands[0]].ResultType.format())
             ? N.Operands[0]
             : Id;
}

std::optional<int> Source::wholeExponent(NodeId Id) const {
  const Node &N = P.Nodes[Id];
  if (N.Code != Op::Call || N.Callee != Function::Pow)
    return std::nullopt;
  const Rational *Value = literal(N.Operands[1]);
  if (!Value || Value->get_den() != 1 || !Value->get_num().fits_sshort_p())
    return std::nullopt;
  return int(Value->get_num().get_si());
}

bool Source::mayBare(NodeId Call, unsigned K) const {
  const Node &N = P.Nodes[Call];
  if (N.Code != Op::Call || N.arity() != 2)
    return false;
  const NodeId Other = N.Operands[1 - K];
  if (N.Callee == Function::Hypot)
    return mayBeFixed(Other) || simplest(Other) == simplest(N.Operands[K]);
  return N.Callee == Function::Pow && K == 0 && mayBeFixed(Other) &&
         !(literal(Other) && abs(*literal(Other)) >= 2);
}

void Source::classify(NodeId Id) {
  const Node &N = P.Nodes[Id];
  Fact &Own = Facts[Id];
  Own.IsLiteral = Known.find(Id) && !(N.Flags & Rewritten);
  for (unsigned K = 0; K < N.arity(); ++K)
    Own.IsLiteral &= Facts[N.Operands[K]].IsLiteral;
  Own.Plays = Own.IsLiteral ? Role::Other : roleOf(P, N);
  // No compiler sees the steps inside an exact library function.
  if (N.Code == Op::Residue && P.Nodes[N.Operands[1]].Flags & Unrounded)
    Facts[N.Operands[1]].Plays = Role::Other;
}

void Source::findConstants(NodeId Id) {
  const Node &N = P.Nodes[Id];
  Fact &Own = Facts[Id];
  Own.MayBeFixed = N.Code != Op::Input;
  for (unsigned K = 0; K < N.arity(); ++K)
    Own.MayBeFixed &= mayBeFixed(N.Operands[K]);
  if (N.Code == Op::Select)
    Own.MayBeFixed = mayBeFixed(N.Operands[1]) || mayBeFixed(N.Operands[2]);
  Own.MayBeFixed |= isFixed(Id);
  Own.HasOffset = Own.MayBeFixed && Own.Keys[0] != 0;
  const bool Scales = Own.Plays == Role::Product || Own.Plays == Role::Quotient;
  for (unsigned K = Own.Plays == Role::Choice; K < N.arity(); ++K)
    Own.HasOffset |= Own.Plays != Role::Other && Own.Plays != Role::Root &&
                     hasOffset(N.Operands[K]) &&
                     (!Scales || mayBeFixed(N.Operands[1 - K]));
}

bool Source::isAtMost(NodeId A, NodeId B) const {
  const Type T = P.Nodes[beforeWidening(literal(A) ? B : A)].ResultType;
  auto Has = [&](NodeId Whole, Op Code, NodeId Part) {
    auto [X, Y, None] = P.Nodes[Whole].Operands;
    return P.Nodes[Whole].Code == Code && (Facts[X].Twin == Facts[Part].Twin ||
                                           Facts[Y].Twin == Facts[Part].Twin);
  };
  return Facts[A].Twin == Facts[B].Twin || Has(A, Op::Min, B) ||
         Has(B, Op::Max, A) ||
         (T.isFloat() &&
          rewriting::isAtMost(Facts[A].Plain, Facts[B].Plain, T.format()));
}

/// Whether it is a == b ? a : b, which is b.
bool Source::choosesBetweenEquals(const Node &Choice) const {
  auto [Guard, Then, Else] = Choice.Operands;
  auto AreSame = [&](NodeId Side, NodeId Arm) {
    return literal(Side) && literal(Arm)
               ? *literal(Side) == *literal(Arm) &&
                     Known.find(Side)->Ideal == Known.find(Arm)->Ideal
               : Facts[beforeWidening(Side)].Twin ==
                     Facts[beforeWidening(Arm)].Twin;
  };
  auto [A, B, None] = P.Nodes[Guard].Operands;
  return P.Nodes[Guard].Code == Op::Equal &&
         ((AreSame(A, Then) && AreSame(B, Else)) ||
          (AreSame(B, Then) && AreSame(A, Else)));
}

/// A choice, a sign, an extremum or a floor that cannot change a computed value
/// may be dropped. The arithmetic on its two sides then joins.
void Source::findEvident(NodeId Id) {
  const Node &N = P.Nodes[Id];
  Fact &Own = Facts[Id];
  std::array<Evident, 3> Of;
  for (unsigned K = 0; K < N.arity(); ++K)
    Of[K] = Facts[N.Operands[K]].Plain;
  Own.Plain = literal(Id) ? evidentOf(Known.find(Id)->Ideal, *literal(Id))
                          : evidentOf(N, Of[0], Of[1], Of[2]);
  Own.Bare = Id;
  if (Own.Plays == Role::Choice && choosesBetweenEquals(N) &&
      role(N.Operands[2]) != Role::Other)
    Own.Bare = N.Operands[2];
  if (N.Code == Op::CopySign &&
      (Facts[N.Operands[0]].Twin == Facts[N.Operands[1]].Twin ||
       (Of[1].Value && *Of[1].Value != 0 && Of[0].Sign == Of[1].Sign)))
    Own.Bare = N.Operands[0];
  for (unsigned K = 0; K < N.arity(); ++K) {
    const NodeId Kept = N.Operands[K];
    const bool IsIdle = N.Code == Op::Min ? isAtMost(Kept, N.Operands[1 - K])
                        : N.Code == Op::Max
                            ? isAtMost(N.Operands[1 - K], Kept)
                            : kindOf(N) == OpKind::Step && Of[K].IsWhole;
    // An operand that only its sign rules out may still leave its domain.
    const NodeId Dropped = N.Operands[N.arity() - 1 - K];
    if (IsIdle && role(Kept) != Role::Other && Own.Bare == Id &&
        (literal(Dropped) || Facts[Dropped].Twin == Facts[Kept].Twin ||
         kindOf(P.Nodes[Dropped]) == OpKind::Extremum))
      Own.Bare = Kept;
  }
}

/// Where the arm of a choice, or of one in its arm, has the text of what its
/// guard compares, this makes them one node.
void Source::joinClamp(NodeId Id) {
  NodeId Subject = NoNode;
  auto Join = [&](NodeId User, unsigned K) {
    NodeId &Operand = P.Nodes[User].Operands[K];
    if (Facts[Operand].Twin != Facts[Subject].Twin || Subject > Operand)
      return false;
    Operand = Subject;
    Facts[User].Clamped |= 1 << K;
    return true;
  };
  auto JoinGuard = [&](NodeId Choice) {
    const NodeId Guard = P.Nodes[Choice].Operands[0];
    for (unsigned K = 0; K < 2; ++K) {
      const NodeId Side = P.Nodes[Guard].Operands[K];
      beforeWidening(Side) == Side ? Join(Guard, K) : Join(Side, 0);
    }
  };
  auto Compares = [&](NodeId Choice) {
    if (role(Choice) != Role::Choice)
      return false;
    // A test that the compiler can decide makes no clamp, nor does equality.
    const Node &Test = P.Nodes[P.Nodes[Choice].Operands[0]];
    auto [A, B, None] = Test.Operands;
    return (Test.Code == Op::Less || Test.Code == Op::LessEqual) &&
           !isAtMost(A, B) && !isAtMost(B, A);
  };
  for (unsigned Side = 0; Compares(Id) && Side < 2; ++Side) {
    Subject = beforeWidening(P.Nodes[P.Nodes[Id].Operands[0]].Operands[Side]);
    // A test takes a sign or a constant step over. The arm's is then the only
    // use, and its terms merge past the clamp.
    const Node &Last = P.Nodes[Subject];
    if (role(Subject) == Role::Negation ||
        (role(Subject) != Role::Other && Last.arity() == 2 &&
         (isFixed(Last.Operands[0]) || isFixed(Last.Operands[1]))))
      continue;
    for (unsigned K = 1; role(Subject) != Role::Other && K < 3; ++K) {
      const NodeId Arm = P.Nodes[Id].Operands[K];
      if (Join(Id, K)) {
        JoinGuard(Id);
      } else if (Compares(Arm) && (Join(Arm, 1) || Join(Arm, 2))) {
        JoinGuard(Arm);
        JoinGuard(Id);
      }
    }
  }
}

uint64_t Source::keyOf(NodeId Id, unsigned Point) const {
  const Node &N = P.Nodes[Id];
  if (const Rational *Value = literal(Id))
    return fieldProduct(
        mpz_fdiv_ui(Value->get_num_mpz_t(), Prime),
        fieldInverse(mpz_fdiv_ui(Value->get_den_mpz_t(), Prime)));
  if (standsAlone(P, N))
    return scrambled(scrambled(0, Point), Id);
  std::array<uint64_t, 3> Of = {};
  for (unsigned K = 0; K < N.arity(); ++K)
    Of[K] = Facts[N.Operands[K]].Keys[Point];
  if (const std::optional<int> Power = wholeExponent(Id))
    return fieldPower(*Power < 0 ? fieldInverse(Of[0]) : Of[0],
                      std::abs(*Power));
  switch (role(Id)) {
  case Role::Sum:
    return fieldSum(Of[0], N.Code == Op::Sub ? fieldNegation(Of[1]) : Of[1]);
  case Role::Product:
    return fieldProduct(Of[0], Of[1]);
  case Role::Quotient:
    return fieldProduct(Of[0], fieldInverse(Of[1]));
  case Role::Negation:
    return fieldNegation(Of[0]);
  case Role::Conversion:
    return Of[0];
  case Role::Choice:
    if (Of[1] == Of[2])
      return Of[1];
    break;
  case Role::Magnitude:
    Of[0] = upToSign(Of[0]);
    break;
  case Role::Root:
  case Role::Other:
    break;
  }
  uint64_t Key =
      scrambled(unsigned(N.Code) << 8 | N.ResultType.Bits, unsigned(N.Callee));
  for (uint64_t Each : Of)
    Key = scrambled(Key, Each);
  return Key;
}

} // namespace roundoff::rewriting
