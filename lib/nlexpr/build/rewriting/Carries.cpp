#include "nlexpr/build/rewriting/Carries.h"

#include <numeric>

namespace roundoff::rewriting {

/// GCC copies a difference that is subtracted, and those in it in their turn.
/// Before that, its predictive commoning joins at most so many trips of a loop.
constexpr unsigned MostUnrolled = 8;

Carries::Carries(const Source &Code, const Regions &Parts)
    : Code(Code), Parts(Parts) {
  const std::vector<Loop> &Loops = Code.program().Loops;
  if (Loops.empty())
    return;
  Varies.resize(Code.size());
  Flows.resize(Code.size());
  for (LoopId Id = 0; Id < Loops.size(); ++Id) {
    for (const Loop::Carried &Each : Loops[Id].State) {
      Varies[Each.Current] = Id + 1;
      if (Code[Each.Current].ResultType.isFloat())
        Flows[Each.Current] = {{States.size(), false}};
      States.emplace_back(Each, Id);
      NextOf[Each.Current] = Each.Next;
    }
    for (NodeId Each : Loops[Id].Fresh)
      Varies[Each] = Id + 1;
    for (auto [Copy, When, Value] : Loops[Id].Samples) {
      Varies[Copy] = Loops[Id].Outer + 1;
      Handed &Own = Values[Value];
      Own.Joins = std::max(Own.Joins, Parts.reach(Copy));
      if (Parts.reach(Copy) != 0 && Code.role(Value) != Role::Other)
        Leaves[Copy] = Parts.sums(Value);
    }
  }
  follow();
  joinStates();
  joinProducts();
}

void Carries::joinProducts() {
  std::vector<bool> IsProduct(Code.size()), IsFactor(Code.size());
  auto Multiplies = [&](NodeId Id) {
    return Code.role(Id) == Role::Product || Code.role(Id) == Role::Quotient;
  };
  for (NodeId Id = 0; Id < Code.size(); ++Id)
    for (unsigned K = 0; K < Code[Id].arity(); ++K)
      if (Parts.isFactor(Id, K) &&
          (Multiplies(Id) || IsProduct[Code[Id].Operands[K]]))
        IsProduct[Id] = true;
  for (NodeId Id = Code.size(); Id-- > 0;)
    for (unsigned K = 0; Parts.isRun(Id) && K < Code[Id].arity(); ++K)
      if (Parts.isFactor(Id, K) && (Multiplies(Id) || IsFactor[Id]))
        IsFactor[Code[Id].Operands[K]] = true;
  for (auto [Leaf, Value] : Code.handovers())
    if (IsProduct[Value] && IsFactor[Leaf]) {
      Values[Value].IsRegrouped = true;
      Regrouped.insert(Leaf);
    }
}

const Carries::Handed *Carries::handed(NodeId Id) const {
  const auto Found = Values.find(Id);
  return Found == Values.end() ? nullptr : &Found->second;
}

std::optional<unsigned> Carries::brings(NodeId Leaf) const {
  const auto Found = Leaves.find(Leaf);
  return Found == Leaves.end() ? std::nullopt : std::optional(Found->second);
}

bool Carries::passes(NodeId User, unsigned K, Flow Value) const {
  const Node &N = Code[User];
  const Role Plays = Code.role(User);
  const Edge Across = Parts.edge(User, K);
  if (Across.IsChained || Across.Kind != Edge::Open)
    return Across.IsChained;
  if (Parts.sums(User) == 0 || N.arity() == 1)
    return true;
  if (Parts.sums(N.Operands[K]) != 0 || Value.IsChanged ||
      (Plays != Role::Sum && Plays != Role::Choice))
    return Code.simplest(User) == Code.simplest(N.Operands[K]);
  // The state itself is added to. That is a reduction if nothing else needs it,
  // and an induction if the step is always the same.
  return !Parts.isHeld(User, K) ||
         (Plays == Role::Sum &&
          Varies[N.Operands[1 - K]] <= States[Value.Of].second);
}

void Carries::follow() {
  for (NodeId Id = 0; Id < Code.size(); ++Id) {
    const Node &N = Code[Id];
    std::vector<Flow> &Own = Flows[Id];
    for (unsigned K = 0; Parts.isRun(Id) && K < N.arity(); ++K) {
      const NodeId Operand = N.Operands[K];
      Varies[Id] = std::max(Varies[Id], Varies[Operand]);
      if (auto State = NextOf.find(Operand); State != NextOf.end() &&
                                             Code.role(Id) == Role::Sum &&
                                             Parts.copies(Id, K, State->second))
        Copied.insert(Operand);
      const bool Changes =
          N.arity() == 2 && Code.simplest(Id) != Code.simplest(Operand);
      for (Flow Each : Flows[Operand]) {
        if (!passes(Id, K, Each))
          continue;
        Each.IsChanged |= Changes;
        if (std::none_of(Own.begin(), Own.end(), [&](Flow Known) {
              return Known.Of == Each.Of && Known.IsChanged == Each.IsChanged;
            }))
          Own.push_back(Each);
      }
    }
  }
  // A state that is only moved on joins nothing, if it has other uses.
  for (auto &[Each, In] : States)
    if (Code[Each.Next].Code == Op::Input && !Parts.hasOneUse(Each.Next))
      Flows[Each.Next].clear();
}

/// Whether the state \p From flows into \p To, in any number of trips.
bool Carries::reaches(size_t From, size_t To) const {
  std::set<size_t> Seen = {To};
  for (std::vector<size_t> Pending = {To}; !Pending.empty();) {
    const NodeId Next = States[Pending.back()].first.Next;
    Pending.pop_back();
    for (Flow Each : Flows[Next])
      if (Seen.insert(Each.Of).second)
        Pending.push_back(Each.Of);
  }
  return Seen.count(From);
}

/// Whether each new value of the state is needed to compute the later ones'
/// terms, by way of other states. It is then no reduction.
bool Carries::feedsBack(size_t State) const {
  const auto [Own, In] = States[State];
  std::set<NodeId> Seen = {Own.Next};
  for (std::vector<NodeId> Pending = {Own.Next}; !Pending.empty();) {
    const NodeId Id = Pending.back();
    Pending.pop_back();
    if (auto Found = NextOf.find(Id);
        Found != NextOf.end() && Seen.insert(Found->second).second)
      Pending.push_back(Found->second);
    for (unsigned K = 0; K < Code[Id].arity(); ++K) {
      const NodeId Operand = Code[Id].Operands[K];
      if (Varies[Operand] != In + 1 || !Parts.isSure(Id, K))
        continue;
      if (Operand == Own.Next && !Parts.edge(Id, K).IsChained)
        return true;
      if (Seen.insert(Operand).second)
        Pending.push_back(Operand);
    }
  }
  return false;
}

/// Without a cycle, a term passes each state of its group at most once. Through
/// a product with a sum it goes one level deep, as within a trip.
void Carries::joinStates() {
  std::vector<size_t> Parent(States.size());
  std::iota(Parent.begin(), Parent.end(), 0);
  auto GroupOf = [&](size_t K) {
    while (Parent[K] != K)
      K = Parent[K] = Parent[Parent[K]];
    return K;
  };
  for (size_t K = 0; K < States.size(); ++K)
    for (Flow Each : Flows[States[K].first.Next]) {
      Values[States[K].first.Next].IsEndless |=
          Each.IsChanged && reaches(K, Each.Of) && !feedsBack(K);
      Parent[GroupOf(Each.Of)] = GroupOf(K);
    }
  std::vector<unsigned> Sums(States.size()), Members(States.size());
  for (size_t K = 0; K < States.size(); ++K) {
    const auto [Current, Before, Next] = States[K].first;
    const Handed *After = handed(Current);
    Sums[GroupOf(K)] +=
        Parts.sums(Next) * (Copied.count(Current) ? MostUnrolled : 1) +
        Parts.reach(Current) + (After ? After->Joins : 0);
    ++Members[GroupOf(K)];
  }
  for (size_t K = 0; K < States.size(); ++K) {
    const auto [Current, Before, Next] = States[K].first;
    const unsigned All = Sums[GroupOf(K)];
    const bool IsAlone = Members[GroupOf(K)] == 1;
    for (NodeId Each : {Before, Next})
      Values[Each].Joins = std::max(Values[Each].Joins, All - Parts.sums(Next));
    if (Code.role(Next) != Role::Other || !IsAlone)
      Leaves[Current] = IsAlone ? 0 : All - Parts.reach(Current);
  }
}

} // namespace roundoff::rewriting
