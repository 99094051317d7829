// Each value has two forms. The plain one is what IEEE 754 gives, and moves
// carry it. The other is how instructions read it: a Flush of the plain one,
// which stands for a flushed result and a flushed operand alike. Whatever need
// not agree with those instructions gets a Flush of its own.

#include "nlexpr/build/Flushing.h"

#include "nlexpr/Cone.h"
#include "nlexpr/build/PlainRanges.h"
#include "nlexpr/build/Resting.h"

#include <map>

namespace roundoff {

namespace {

template <class Visitor> void forEachHanded(Loop &L, const Visitor &Visit) {
  for (Loop::Carried &Each : L.State) {
    Visit(Each.Before);
    Visit(Each.Next);
  }
  for (Loop::Sample &Each : L.Samples)
    Visit(Each.Source);
}

class Flusher {
public:
  Flusher(Program &P, Flushing How) : P(P), How(How) {}

  void run() {
    std::vector<NodeId> Roots;
    for (const Output &Out : P.Outputs)
      Roots.push_back(Out.Value);
    for (const Node &N : P.Nodes)
      if (N.Code == Op::Observed)
        Roots.push_back(N.Operands[0]);
    // What a loop hands on is a result, and must come before its samples.
    std::map<NodeId, NodeId> Handed;
    // For a state that may rest, what the next trip gets.
    std::map<NodeId, NodeId> Resting;
    std::multimap<NodeId, NodeId> RestingIn;
    for (Loop &L : P.Loops) {
      forEachNode(L, [&](NodeId Id) { Roots.push_back(Id); });
      forEachHanded(L, [&](NodeId Id) { Handed[Id] = NoNode; });
      for (auto [Current, Before, Next] : L.State)
        if (mayRest(P, Next, Current)) {
          RestingIn.emplace(Next, Current);
          Resting[Current] = NoNode;
        }
    }
    Ranges = plainRanges(P, Roots, /*Flushes=*/true);
    std::vector<bool> IsRun(P.Nodes.size());
    for (NodeId Id : ConeFinder(P).cone(Roots))
      IsRun[Id] = true;
    for (NodeId Id = 0; Id < P.Nodes.size(); ++Id) {
      const Node &N = P.Nodes[Id];
      bool Moves = N.Code == Op::Neg || N.Code == Op::Abs;
      IsUntouched.push_back((N.arity() == 0 && !Resting.count(Id)) ||
                            N.Code == Op::FromBits ||
                            (Moves && IsUntouched[N.Operands[0]]));
      MayBeLost.push_back(IsRun[Id] && mayBeLost(Id));
      Plain.push_back(add(IsRun[Id] || N.Code == Op::Observed
                              ? withOperandsAsRead(N)
                              : withOperands(N, Plain)));
      Read.push_back(asRead(Id));
      if (auto Found = Handed.find(Id); Found != Handed.end())
        Found->second = asResult(Id);
      for (auto [Each, End] = RestingIn.equal_range(Id); Each != End; ++Each)
        Resting[Each->second] = asRested(Id, Each->second);
    }
    std::vector<NodeId> Results;
    const bool TouchesAll = How.PadsLanes && P.Outputs.size() > 1;
    for (const Output &Out : P.Outputs)
      Results.push_back(TouchesAll && IsUntouched[Out.Value]
                            ? flush(Out.Value)
                            : asResult(Out.Value));
    P.Nodes = std::move(Nodes);
    std::vector<NodeId> Carried;
    for (const Loop &L : P.Loops) {
      for (auto [Current, Before, Next] : L.State) {
        const auto Rested = Resting.find(Current);
        Carried.insert(Carried.end(), {Handed[Before], Rested == Resting.end()
                                                           ? Handed[Next]
                                                           : Rested->second});
      }
      for (const Loop::Sample &Each : L.Samples)
        Carried.push_back(Handed[Each.Source]);
    }
    renumberRoots(P, Plain);
    auto Next = Carried.begin();
    for (Loop &L : P.Loops)
      forEachHanded(L, [&](NodeId &Id) { Id = *Next++; });
    for (size_t K = 0; K < Results.size(); ++K)
      P.Outputs[K].Value = Results[K];
  }

private:
  NodeId add(const Node &N) {
    Nodes.push_back(N);
    return Nodes.size() - 1;
  }

  static Node withOperands(Node N, const std::vector<NodeId> &Form) {
    for (unsigned K = 0; K < N.arity(); ++K)
      N.Operands[K] = Form[N.Operands[K]];
    return N;
  }

  bool mayBeLost(NodeId Id) const {
    const Node &N = P.Nodes[Id];
    if (!How.reaches(N.ResultType) || (N.Flags & Unrounded) ||
        N.Code == Op::Slack)
      return false;
    const Format Own = N.ResultType.format();
    if (N.Code == Op::Constant) {
      std::optional<Rational> Stored = round(P.Constants[N.Payload], Own);
      return Stored && *Stored != 0 &&
             floorLog2(*Stored) < Own.normalExponent();
    }
    if (Ranges[Id].isZero() || meet(Ranges[Id], flushable(Own)).isEmpty())
      return false;
    if (N.Code == Op::Convert) {
      const Type From = P.Nodes[N.Operands[0]].ResultType;
      return (From.isFloat() ? From.format().minExponent() : 0) <=
             Own.normalExponent();
    }
    if (N.Code == Op::Sqrt)
      return Own.minExponent() <= 2 * Own.normalExponent();
    return !operation(N.Code).IsIntegral || Own.normalExponent() >= 0;
  }

  NodeId deviate(Op Code, NodeId Id, NodeId Operand) {
    if (!MayBeLost[Id])
      return Plain[Id];
    Node N = {Code, P.Nodes[Id].ResultType};
    N.Operands[0] = Operand;
    N.Where = P.Nodes[Id].Where;
    return add(N);
  }

  NodeId flush(NodeId Id) { return deviate(Op::Flush, Id, Plain[Id]); }

  /// glibc's cbrt takes the size of a subnormal from a flushed product, and its
  /// sign from a flushed comparison.
  NodeId asAnySubnormal(NodeId Id) {
    return deviate(Op::Unflush, Id, flush(Id));
  }

  /// The two forms differ only where a subnormal is read as zero. In the
  /// second, a chain of choices is still seen to be a maximum or a clamp.
  NodeId asResult(NodeId Id) {
    NodeId Inner = Id;
    while (P.Nodes[Inner].Code == Op::Neg || P.Nodes[Inner].Code == Op::Abs)
      Inner = P.Nodes[Inner].Operands[0];
    const Node &N = P.Nodes[Inner];
    return N.Code == Op::Select && !How.isUneven(N.ResultType)
               ? deviate(Op::Unflush, Id, Read[Id])
               : asStored(Id);
  }

  /// A trip in which the state rests may flush it, but only once. Each later
  /// use may do that too, so the flush is left to them.
  NodeId asRested(NodeId Id, NodeId State) {
    if (!mayRest(P, Id, State))
      return Id == State ? Plain[Id] : asResult(Id);
    Node N = P.Nodes[Id];
    N.Operands = {Plain[N.Operands[0]], asRested(N.Operands[1], State),
                  asRested(N.Operands[2], State)};
    return add(N);
  }

  NodeId asStored(NodeId Id) {
    return IsUntouched[Id] || P.Nodes[Id].Code == Op::Select ? Plain[Id]
                                                             : flush(Id);
  }

  /// A move of what is read, so that a guard on a value still narrows its
  /// copies.
  NodeId asRead(NodeId Id) {
    const Node &N = P.Nodes[Id];
    if (!MayBeLost[Id] || kindOf(N) == OpKind::Extremum)
      return Plain[Id];
    if (isMove(N))
      return add(withOperands(N, Read));
    return flush(Id);
  }

  static bool isMove(const Node &N) {
    return N.Code == Op::Neg || N.Code == Op::Abs || N.Code == Op::Select;
  }

  /// Whether \p N may be done by integer code, or by a unit that ignores the
  /// mode. A function that is undefined at zero fails there if the mode is on,
  /// whichever it sees.
  bool readsForItself(const Node &N, Type Operand) const {
    auto IsUsual = [&](Type T) {
      return T == Type::floating(Binary32) ||
             (T == Type::floating(Binary64) && !How.HasSoftDoubles);
    };
    if (N.Code == Op::Convert)
      return N.ResultType.isFloat() && N.ResultType != Operand &&
             !(IsUsual(Operand) && IsUsual(N.ResultType));
    if (N.Code == Op::Call)
      return N.arity() == 2 || enclose(N.Callee, Interval());
    return N.Code == Op::Floor || N.Code == Op::Ceil;
  }

  Node withOperandsAsRead(Node N) {
    // A choice may flush, as x86's minimum does. In the arms, the guard narrows
    // that.
    if (N.Code == Op::Select) {
      N.Operands = {Plain[N.Operands[0]], flush(N.Operands[1]),
                    flush(N.Operands[2])};
      return N;
    }
    if (isMove(N))
      return withOperands(N, Plain);
    const std::array<NodeId, 3> Old = N.Operands;
    for (unsigned K = 0; K < N.arity(); ++K) {
      const Type T = P.Nodes[Old[K]].ResultType;
      if (K == 1 && Old[1] == Old[0])
        N.Operands[K] = N.Operands[0];
      else if (N.Code == Op::Bits || N.Code == Op::CopySign)
        N.Operands[K] = asStored(Old[K]);
      else if (How.ByMode && N.Code == Op::Call && N.Callee == Function::Cbrt)
        N.Operands[K] = asAnySubnormal(Old[K]);
      else if (How.isUneven(T) || readsForItself(N, T))
        N.Operands[K] = flush(Old[K]);
      else
        N.Operands[K] = Read[Old[K]];
    }
    return N;
  }

  Program &P;
  const Flushing How;
  std::vector<Node> Nodes;
  // These go by the old numbers.
  std::vector<Interval> Ranges;
  std::vector<NodeId> Plain, Read;
  /// Whether no instruction has computed the value; whether it may be flushed.
  std::vector<bool> IsUntouched, MayBeLost;
};

} // namespace

Program withFlushes(Program P, Flushing How) {
  UpwardScope Upward;
  Flusher(P, How).run();
  return P;
}

} // namespace roundoff
