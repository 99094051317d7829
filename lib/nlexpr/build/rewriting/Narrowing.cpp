#include "nlexpr/build/rewriting/Narrowing.h"

namespace roundoff::rewriting {

namespace {

/// What a wide computation is made of, once it is simplified.
struct Ingredients {
  /// Its operands that are no constants, or Many if one is wide itself.
  unsigned Variables = 0;
  /// The first of them.
  std::array<NodeId, 2> Names = {NoNode, NoNode};
  bool Adds = false, MultipliesVariables = false;

  static constexpr unsigned Many = 3;

  /// Whether merging its constants may leave one operation on narrow values.
  bool mayShrink() const {
    return Variables < 2 || (Variables == 2 && !(Adds && MultipliesVariables));
  }
};

Ingredients combined(Role Plays, const Ingredients &A, const Ingredients &B) {
  Ingredients Own = A.Variables < B.Variables ? B : A;
  const Ingredients &Fewer = A.Variables < B.Variables ? A : B;
  Own.Adds = A.Adds || B.Adds || Plays == Role::Sum;
  Own.MultipliesVariables =
      A.MultipliesVariables || B.MultipliesVariables ||
      (Plays != Role::Sum && Plays != Role::Choice && Fewer.Variables != 0);
  for (unsigned K = 0; Plays != Role::Choice && K < Fewer.Variables &&
                       Own.Variables < Ingredients::Many;
       ++K) {
    const NodeId Name = Fewer.Names[K];
    // The multiples of one variable may be added up.
    if (!Own.MultipliesVariables &&
        (Own.Names[0] == Name || Own.Names[1] == Name))
      continue;
    if (Own.Variables < Own.Names.size())
      Own.Names[Own.Variables] = Name;
    ++Own.Variables;
  }
  return Own;
}

std::vector<Ingredients>
ingredientsOf(const Source &Code, const Uses &Written, const Uses &Lasting,
              const std::map<NodeId, NodeId> &Sampled) {
  std::vector<Ingredients> Of(Code.size());
  for (NodeId Id = 0; Id < Code.size(); ++Id) {
    const Node &N = Code[Id];
    const Role Plays = Code.role(Id);
    const NodeId Same = Code.simplest(Id);
    if (Code.isFixed(Id))
      continue;
    if (auto Found = Sampled.find(Id); Found != Sampled.end()) {
      Of[Id] = Of[Found->second];
      continue;
    }
    if (N.Code == Op::Convert || (Plays == Role::Other && N.Code != Op::Call)) {
      // An exact function of narrow values, such as fmin, gives a narrow one.
      bool IsNarrow = N.arity() != 0;
      for (unsigned K = 0; N.Code != Op::Convert && K < N.arity(); ++K)
        IsNarrow &= Of[N.Operands[K]].Variables < 2;
      Of[Id] = {IsNarrow ? 1 : Ingredients::Many, {Same, NoNode}};
      continue;
    }
    auto Operand = [&](unsigned K) {
      return Written.holders(Id, K).Vanishes || Lasting.holders(Id, K).Vanishes
                 ? Ingredients()
                 : Of[N.Operands[K]];
    };
    Of[Id] = combined(Plays, Operand(Plays == Role::Choice),
                      N.arity() == 1 ? Ingredients() : Operand(N.arity() - 1));
    if (Same == Id || Same == NoNode)
      continue;
    if (Code[Same].ResultType != N.ResultType)
      Of[Id] = {1, {Same, NoNode}};
    else if (Of[Same].Variables < Of[Id].Variables)
      Of[Id] = Of[Same];
  }
  return Of;
}

} // namespace

std::vector<Format> narrowestFormats(const Source &Code, const Uses &Written,
                                     const Uses &Lasting) {
  // A narrowing after a loop may move into its last trip.
  std::map<NodeId, NodeId> Sampled;
  for (auto [Leaf, Value] : Code.handovers())
    if (Value < Leaf && Code[Value].arity() != 0 && Written.hasOne(Leaf) &&
        Code[Value].ResultType == Code[Leaf].ResultType)
      Sampled[Leaf] = Value;
  const std::vector<Ingredients> Of =
      ingredientsOf(Code, Written, Lasting, Sampled);
  std::vector<Format> Formats(Code.size());
  // By node, how many of its uses are narrowed.
  std::vector<size_t> Narrowed(Code.size());
  for (NodeId Id = 0; Id < Code.size(); ++Id)
    Formats[Id] = Code[Id].ResultType.format();
  for (NodeId Id = Code.size(); Id-- > 0;) {
    const Node &N = Code[Id];
    if (!N.ResultType.isFloat() || !Written.isLive(Id) ||
        (Code.role(Id) == Role::Other && N.Code != Op::Call))
      continue;
    const Format In = Formats[Id];
    const bool Shrinks = Code.role(Id) == Role::Conversion
                             ? Of[N.Operands[0]].mayShrink()
                             : In.Precision < N.ResultType.format().Precision;
    for (unsigned K = 0; Shrinks && K < N.arity(); ++K) {
      NodeId Operand = N.Operands[K];
      if (auto Found = Sampled.find(Operand); Found != Sampled.end())
        Operand = Found->second;
      const bool IsComputed =
          Code.role(Operand) != Role::Other || Code[Operand].Code == Op::Call;
      // Each narrowed user takes what is widened, whatever the others do.
      const bool Follows = ++Narrowed[Operand] == Written.count(Operand) ||
                           Code.beforeWidening(Operand) != Operand;
      if (IsComputed && Follows && Formats[Operand].holds(In))
        Formats[Operand] = In;
    }
  }
  return Formats;
}

} // namespace roundoff::rewriting
