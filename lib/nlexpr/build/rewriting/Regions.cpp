#include "nlexpr/build/rewriting/Regions.h"

#include "nlexpr/build/rewriting/Narrowing.h"

#include <utility>

namespace roundoff::rewriting {

namespace {

/// The most additions in one step of an induction.
constexpr unsigned LongestStep = 4;
constexpr unsigned MostFactors = 1024;

/// Whether the terms of an operand are terms of the result.
bool isAdditive(Role Plays) {
  return Plays == Role::Sum || Plays == Role::Choice ||
         Plays == Role::Negation || Plays == Role::Conversion;
}

} // namespace

Regions::Regions(const Source &Code)
    : Code(Code), Written(Code, false), Lasting(Code, true),
      Formats(narrowestFormats(Code, Written, Lasting)), Facts(Code.size()) {
  for (NodeId Id = 0; Id < Code.size(); ++Id)
    if (const NodeId Narrow = Code.beforeWidening(Id);
        Narrow != Id && Code.role(Narrow) == Role::Conversion &&
        Code.beforeWidening(Narrow) == Narrow)
      Facts[Narrow].MayBeSkipped = true;
  for (NodeId Id = Code.size(); Id-- > 0;)
    for (unsigned K = 0; isRun(Id) && K < Code[Id].arity(); ++K)
      Facts[Code[Id].Operands[K]].IsAdded |=
          Code.role(Id) == Role::Sum ||
          (isAdditive(Code.role(Id)) && Facts[Id].IsAdded);
  for (NodeId Id = 0; Id < Code.size(); ++Id)
    if (isRun(Id))
      grow(Id);
  for (NodeId Id = Code.size(); Id-- > 0;)
    if (isRun(Id))
      spread(Id);
}

/// Whether the user adds a constant to a sum, or a step that the sum has taken
/// before. The compiler may then add the steps up first.
bool Regions::isInduction(NodeId User, unsigned K) const {
  if (Code.role(User) != Role::Sum)
    return false;
  const NodeId Step = Code[User].Operands[1 - K];
  if (Code.mayBeFixed(Step))
    return true;
  std::vector<NodeId> Level = {Code[User].Operands[K]};
  for (unsigned Depth = 0; Depth < LongestStep; ++Depth)
    for (NodeId Each : std::exchange(Level, {}))
      for (unsigned J = 0; Code.role(Each) == Role::Sum && J < 2; ++J) {
        Level.push_back(Code[Each].Operands[J]);
        if (Code.simplest(Level.back()) == Code.simplest(Step))
          return true;
      }
  return false;
}

/// A sum around a clamp may move into its arm, and get a copy of the value
/// there.
bool Regions::isClamped(NodeId User, unsigned K) const {
  return Code.isClamped(User, K) &&
         !(Facts[User].IsAdded && copies(User, K, Code[User].Operands[K]));
}

Edge Regions::edgeOf(NodeId User, unsigned K) const {
  const NodeId Operand = Code[User].Operands[K];
  const Role Plays = Code.role(User);
  if (Code.mayBare(User, K) && Facts[Operand].Sums != 0)
    return {Edge::Frail};
  if (Facts[User].MayBeSkipped && !format(User).holds(format(Operand)))
    return {Edge::Frail};
  if (Plays == Role::Other || !Code[Operand].ResultType.isFloat() ||
      isClamped(User, K) || !format(User).holds(format(Operand)) ||
      !format(Operand).holds(format(User)))
    return {Edge::Firm};
  const bool Adds = isAdditive(Plays);
  if (Facts[Operand].Sums == 0)
    return {Edge::Open, Adds && Facts[Operand].IsLink};
  if (Plays == Role::Root || (Plays == Role::Quotient && K == 1))
    return {Edge::Firm};
  if (!Written.holders(User, K).Any)
    return {Edge::Open, Adds};
  // GCC's copy of a negated difference has one use.
  const bool IsCopied = copies(User, K, Operand);
  if (IsCopied && Adds)
    return {Edge::Loose, true};
  // A conversion may be dropped, and the next user may take a step.
  if (Plays == Role::Conversion)
    return {Edge::Loose, true};
  const Holders Others = Lasting.holders(User, K);
  if (Adds && (!Others.Any || isInduction(User, K)))
    return {Edge::Loose, true};
  if (!Others.Any || (IsCopied && Others.SharesFactor))
    return {Edge::Frail};
  if (Others.NeedWhole)
    return {Others.MayCancel ? Edge::Loose : Edge::Firm};
  // All its uses may become one. A product then takes it apart only to bring
  // constants together, or if it is factored.
  const bool StaysFactor = !Adds && Others.Elsewhere && !Others.MayCancel &&
                           !Others.SharesFactor && !Code.hasOffset(Operand);
  return {StaysFactor ? Edge::Firm : Edge::Frail};
}

bool Regions::isFactor(NodeId User, unsigned K) const {
  const Role Plays = Code.role(User);
  return Plays == Role::Other
             ? K == 0 && Code.wholeExponent(User)
             : Plays != Role::Sum && (Plays != Role::Choice || K != 0);
}

void Regions::countFactors(NodeId Id) {
  const Node &N = Code[Id];
  Census &Own = Facts[Id].Factors;
  Own = {Code.mayBeFixed(Id), Code.role(Id) == Role::Quotient};
  const unsigned Times = std::abs(Code.wholeExponent(Id).value_or(1));
  auto Add = [&](unsigned &Count, unsigned More) {
    Count = std::min(Count + Times * More, MostFactors);
  };
  for (unsigned K = 0; K < N.arity(); ++K) {
    if (!isFactor(Id, K))
      continue;
    const Census Below = Facts[N.Operands[K]].Factors;
    Add(Own.Constants, Below.Constants);
    Add(Own.Divisors, Below.Divisors);
    Add(Own.All, Below.All);
  }
  Own.All = std::max(Own.All, 1U);
}

void Regions::grow(NodeId Id) {
  const Node &N = Code[Id];
  const Role Plays = Code.role(Id);
  Fact &Own = Facts[Id];
  auto IsZero = [&](unsigned K) {
    return Code.literal(N.Operands[K]) && *Code.literal(N.Operands[K]) == 0;
  };
  Own.Sums = Plays == Role::Sum && !IsZero(0) && !IsZero(1);
  // |a| |b| becomes |a b|, so a magnitude hides a sum no better than a root.
  Own.HasRoot = Plays == Role::Root || Plays == Role::Magnitude;
  Own.HasDivisor = Plays == Role::Quotient;
  for (unsigned K = 0; K < N.arity(); ++K) {
    Own.Edges[K] = edgeOf(Id, K);
    Own.IsLink |= Own.Edges[K].IsChained;
    if (Own.Edges[K].Kind != Edge::Open)
      continue;
    const Fact &Below = Facts[N.Operands[K]];
    Own.Sums = Plays == Role::Choice ? std::max(Own.Sums, Below.Sums)
                                     : Own.Sums + Below.Sums;
    Own.HasRoot |= Below.HasRoot;
    Own.HasDivisor |= Below.HasDivisor;
  }
  Own.Reach = Own.Sums;
  countFactors(Id);
}

/// Whether a constant from beyond the user may reach the operand's own,
/// whatever else needs the operand. Two divisors may become one, and so may two
/// squares. A constant may move into the arm of a choice. And (x + c) y + d y
/// becomes (x + (c + d)) y.
bool Regions::mayMeetConstant(NodeId User, unsigned K) const {
  const Role Plays = Code.role(User);
  if (!isFactor(User, K))
    return false;
  const Census Around = Facts[User].Factors;
  if (Plays != Role::Choice && Around.Constants != 0 &&
      Around.Constants + Around.Divisors / 2 >= 2 &&
      (Plays != Role::Quotient || K == 0 || Around.Divisors >= 2))
    return true;
  if (reach(User) == 0)
    return false;
  if (Plays == Role::Choice)
    return !isClamped(User, K);
  if (Plays != Role::Product && Plays != Role::Quotient &&
      !Code.wholeExponent(User))
    return false;
  const NodeId Factor =
      Code.simplest(Code[User].Operands[Plays == Role::Other ? K : 1 - K]);
  return Factor == NoNode || !Lasting.hasOne(Factor) ||
         Code.role(Factor) == Role::Product ||
         Code.role(Factor) == Role::Quotient;
}

void Regions::spread(NodeId Id) {
  const Node &N = Code[Id];
  const Role Plays = Code.role(Id);
  Fact &Own = Facts[Id];
  const NodeId Last = N.arity() ? N.Operands[N.arity() - 1] : Id;
  const bool Multiplies = Plays == Role::Product || Plays == Role::Quotient;
  const bool RootsMeet =
      Multiplies && Facts[N.Operands[0]].HasRoot && Facts[Last].HasRoot;
  for (unsigned K = 0; K < N.arity(); ++K) {
    Fact &Below = Facts[N.Operands[K]];
    Edge &Across = Own.Edges[K];
    const bool Divides = Plays == Role::Quotient && K == 1;
    const bool BesideConstant =
        N.arity() == 2 && Code.mayBeFixed(N.Operands[1 - K]);
    const bool Moves = Own.IsCompared && Plays != Role::Other &&
                       (BesideConstant || N.arity() != 2);
    Below.IsCompared |= Moves || (isComparison(N.Code) && BesideConstant);
    if (Below.Sums != 0 && Own.MayBare && Plays == Role::Magnitude)
      Across.Kind = Edge::Frail;
    if (isFactor(Id, K) && Code.role(N.Operands[K]) != Role::Sum &&
        !Code.mayBeFixed(N.Operands[K]))
      Below.Factors = {std::max(Below.Factors.Constants, Own.Factors.Constants),
                       std::max(Below.Factors.Divisors, Own.Factors.Divisors),
                       std::max(Below.Factors.All, Own.Factors.All)};
    if (Across.Kind == Edge::Firm && Below.Sums != 0 &&
        Code.hasOffset(N.Operands[K]) && mayMeetConstant(Id, K))
      Across.Kind = Edge::Loose;
    if (Below.MayBeSkipped)
      Below.Reach = std::max(Below.Reach, Own.Reach);
    if (Across.Kind == Edge::Open) {
      Below.Reach = std::max(Below.Reach, Own.Reach);
      Below.MayBare |=
          Own.MayBare || RootsMeet || (Divides && Below.HasDivisor);
    } else if (Below.Sums != 0 && Own.MayBare &&
               (Multiplies || Plays == Role::Root || Code.wholeExponent(Id))) {
      Across.Kind = Edge::Frail;
    } else if (Across.Kind == Edge::Firm && Moves && Plays != Role::Magnitude &&
               Plays != Role::Conversion && !isClamped(Id, K)) {
      Across.Kind = Edge::Loose;
    }
  }
}

} // namespace roundoff::rewriting
