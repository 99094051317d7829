#include "nlexpr/build/rewriting/Uses.h"

namespace roundoff::rewriting {

/// Uses under more guards than this hold on to nothing.
constexpr unsigned DeepestContext = 256;

Uses::Uses(const Source &Code, bool Simplified)
    : Code(Code), Simplified(Simplified), Signs(signsWithin(Code)),
      Of(Code.size()), Found(Code.size()) {
  for (auto [Id, Guard] : Code.results())
    if (NodeId Own = Simplified ? Code.simplest(Id) : Id; Own != NoNode) {
      Place At = {Guard == NoNode ? 0 : within(0, Guard, true)};
      At.Negated = hiddenSign(Id);
      Of[Own].push_back({NoNode, 0, At});
    }
  LastOfResults = Tree.size() - 1;
  for (NodeId Id = Code.size(); Id-- > 0;)
    if (isLive(Id))
      addUsesBy(Id);
  if (Simplified) {
    findRepeatedTerms();
    findCommonFactors();
  }
  findVanishing();
  for (NodeId Id = 0; Id < Code.size(); ++Id)
    judge(Id);
}

NodeId Uses::operand(NodeId User, unsigned K) const {
  const NodeId Id = Code[User].Operands[K];
  return Simplified ? Code.simplest(Id) : Id;
}

Uses::Context Uses::within(Context Outer, NodeId Guard, bool Holds) {
  if (Tree[Outer].second == DeepestContext)
    return Outer;
  auto [Entry, IsNew] =
      Children.try_emplace({Outer, Guard, Holds}, Tree.size());
  if (IsNew)
    Tree.emplace_back(Outer, Tree[Outer].second + 1);
  return Entry->second;
}

Uses::Context Uses::common(Context A, Context B) const {
  while (A != B) {
    Context &Deeper = Tree[A].second > Tree[B].second ? A : B;
    Deeper = Tree[Deeper].first;
  }
  return A;
}

Uses::Place Uses::placeOf(NodeId Id) const {
  const Use &First = Of[Id].front();
  Place Own = {First.At.Under, Id, Id, Id, Code.role(Id) != Role::Other};
  for (const Use &Each : Of[Id]) {
    Own.Under = common(Own.Under, Each.At.Under);
    Own.IsCompared &= Each.At.IsCompared;
    Own.Negated |= Each.At.Negated;
  }
  if (!hasOne(Id) || First.User == NoNode || Code.role(Id) == Role::Other ||
      Code.role(First.User) == Role::Other)
    return Own;
  const Node &User = Code[First.User];
  const Role Above = Code.role(First.User);
  const bool Adds = Code.role(Id) == Role::Sum;
  const bool Scales = Above == Role::Product || Above == Role::Quotient;
  Own.Expression = First.At.Expression;
  // Only a constant is multiplied into a sum.
  if (!Adds || !Scales || Code.mayBeFixed(User.Operands[1 - First.K]))
    Own.Group = First.At.Group;
  if (Above == Role::Sum || Above == Role::Negation)
    Own.Sum = First.At.Sum;
  return Own;
}

/// Whether \p Part is among the last terms and factors of \p Whole.
bool Uses::isPolynomialIn(NodeId Whole, NodeId Part) const {
  std::vector<NodeId> Seen = {Whole};
  for (size_t Next = 0; Next < std::min(Seen.size(), MostTermsSeen); ++Next) {
    const NodeId Each = Seen[Next];
    if (Each == Part)
      return true;
    if (Each > Part && Code.simplest(Each) == Each &&
        (Code.role(Each) == Role::Sum || Code.role(Each) == Role::Product))
      Seen.insert(Seen.end(), {Code[Each].Operands[0], Code[Each].Operands[1]});
  }
  return false;
}

/// The sign, if any, that lies between \p Id and the node that stands for it.
Minus Uses::hiddenSign(NodeId Id) const {
  return Simplified && Code.key(Id) != Code.key(Code.simplest(Id))
             ? Minus::any()
             : Minus();
}

Minus Uses::negation(NodeId User, unsigned K, const Place &At) const {
  Minus Negated = At.Negated;
  switch (Code.role(User)) {
  case Role::Sum:
    if (!hasOne(User) && !copies(Negated, User))
      Negated = {};
    return Negated |= K == 1 ? Minus::of(Code, User) : Minus();
  case Role::Negation:
  case Role::Product:
  case Role::Quotient:
    return Negated |= Signs[User];
  case Role::Conversion:
  case Role::Choice:
    return Negated;
  default:
    return {};
  }
}

void Uses::addUsesBy(NodeId Id) {
  const Node &N = Code[Id];
  const Place Own = placeOf(Id);
  for (unsigned K = 0; K < N.arity(); ++K) {
    if (operand(Id, K) == NoNode)
      continue;
    Place At = Own;
    At.Negated = negation(Id, K, Own);
    At.Negated |= hiddenSign(N.Operands[K]);
    if (kindOf(N) == OpKind::Choice && K > 0)
      At.Under = within(Own.Under, operand(Id, 0), K == 1 && N.Code != Op::Or);
    // A sign may be evident, so what serves only to give one may never run.
    if ((N.Code == Op::CopySign && K == 1) ||
        (isComparison(N.Code) && Code.mayBeFixed(N.Operands[1 - K])))
      At.Under = within(Own.Under, N.Operands[K], true);
    // The two factors of a square never become one, nor do those of r (c + r).
    if (Code.role(Id) == Role::Product &&
        (N.Operands[0] == N.Operands[1]
             ? K == 1
             : isPolynomialIn(N.Operands[1 - K], N.Operands[K])))
      At.Expression = At.Group = NoNode;
    At.IsCompared = (Own.IsCompared || isComparison(N.Code)) &&
                    (N.arity() != 2 || Code.mayBeFixed(N.Operands[1 - K]));
    // A test may take the operand's constants over, or be decided without it.
    const NodeId Used = operand(Id, K);
    const bool MayCancel = Code.mayBare(Id, K) || At.IsCompared ||
                           (isComparison(N.Code) && Used == operand(Id, 1 - K));
    Of[Used].push_back(
        {Id,
         K,
         At,
         {Code.role(Id) == Role::Sum ? Own.Sum : Id, Own.Group, Own.Expression},
         Simplified && MayCancel});
  }
}

/// Whether no law regroups the value with the user's other operands: it is a
/// result, a divisor, under a root or a call, or a factor of its own multiple.
bool Uses::needsWhole(const Use &Each) const {
  if (Each.User == NoNode)
    return Each.At.Under == 0;
  const Role Above = Code.role(Each.User);
  return Each.At.Expression == NoNode || Above == Role::Root ||
         (Above == Role::Quotient && Each.K == 1) ||
         Code[Each.User].Code == Op::Call;
}

/// A use under a guard holds on to nothing outside it: the compiler may make a
/// copy of the code for the case in which the guard fails. Nor does a use that
/// gets a copy of the value.
void Uses::judge(NodeId Id) {
  const std::vector<Use> &All = Of[Id];
  struct Tally {
    const Use *First = nullptr;
    bool HasTwo = false, HasTwoExpressions = false;
    bool NeedsWhole = false;
  };
  std::map<Context, Tally> Under;
  for (const Use &Each : All) {
    if (Each.MayCancel || (Simplified && copies(Each.At.Negated, Id)) ||
        Tree[Each.At.Under].second == DeepestContext)
      continue;
    Tally &Own = Under[Each.At.Under];
    Own.HasTwo = Own.First != nullptr;
    Own.NeedsWhole |= needsWhole(Each);
    Own.First = Own.First ? Own.First : &Each;
    Own.HasTwoExpressions |= Own.First->At.Expression != Each.At.Expression;
  }
  for (const Use &Each : All) {
    if (Each.User == NoNode)
      continue;
    Holders &Others = Found[Each.User][Each.K];
    Others.MayCancel = Each.MayCancel;
    Others.IsSure = !Each.MayCancel && Each.At.Under <= LastOfResults;
    Others.Negated = Each.At.Negated;
    Others.Vanishes = Each.Vanishes;
    Others.SharesFactor = Each.SharesFactor;
    for (Context At = Each.At.Under; All.size() > 1; At = Tree[At].first) {
      if (auto Entry = Under.find(At); Entry != Under.end()) {
        const Tally &Own = Entry->second;
        Others.Any |= Own.HasTwo || Own.First != &Each;
        Others.NeedWhole |= Own.NeedsWhole;
        Others.Elsewhere |= Own.HasTwoExpressions ||
                            Own.First->At.Expression != Each.At.Expression;
      }
      if (At == 0)
        break;
    }
  }
}

} // namespace roundoff::rewriting
