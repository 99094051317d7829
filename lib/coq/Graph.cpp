#include "coq/Graph.h"

#include "model/tape/Simplify.h"

#include <algorithm>
#include <set>

namespace roundoff::coq {

namespace {

/// Coq's parser runs out of stack on much longer programs.
constexpr size_t MaxGraphNodes = 2000;

std::string notCovered(const std::string &What) {
  return "Coq does not cover " + What;
}

/// Rounding to nearest is odd, so -c is a literal just as c is.
std::optional<Rational> literalAt(const Program &P, NodeId Id) {
  bool Negative = false;
  for (; P.Nodes[Id].Code == Op::Neg; Id = P.Nodes[Id].Operands[0])
    Negative = !Negative;
  const Node *N = &P.Nodes[Id];
  if (N->Flags != 0 || !N->ResultType.isFloat())
    return std::nullopt;
  if (N->Code == Op::Convert && !P.Nodes[N->Operands[0]].ResultType.isFloat())
    N = &P.Nodes[N->Operands[0]];
  if (N->Code != Op::Constant)
    return std::nullopt;
  const Rational &Value = P.Constants[N->Payload];
  return Negative ? Rational(-Value) : Value;
}

/// The type `function` of coq/Number/Library.v.
constexpr Function CoveredFunctions[] = {
    Function::Exp,  Function::Expm1, Function::Log, Function::Log1p,
    Function::Sin,  Function::Cos,   Function::Tan, Function::Atan,
    Function::Sinh, Function::Cosh,  Function::Tanh};

std::string refuseOperation(const Program &P, const Node &N) {
  switch (N.Code) {
  case Op::Input:
    if (P.Inputs[N.Payload].isUncertain())
      return notCovered("the uncertainty of '" + P.Inputs[N.Payload].Name +
                        "'");
    [[fallthrough]];
  case Op::Constant:
  case Op::Neg:
  case Op::Abs:
  case Op::Add:
  case Op::Sub:
  case Op::Mul:
  case Op::Div:
  case Op::Sqrt:
  case Op::Convert:
  case Op::Min:
  case Op::Max:
    if (N.ResultType.isBoolean())
      return notCovered("booleans that are inputs or constants");
    return N.ResultType.isFloat() ? "" : notCovered("integers");
  case Op::Less:
  case Op::LessEqual:
  case Op::Equal:
  case Op::Not:
  case Op::And:
  case Op::Or:
  case Op::Select:
    return N.ResultType.isInteger() ? notCovered("integers") : "";
  case Op::Undefined:
    return notCovered(
        "arms that may be undefined, such as an index out of bounds");
  case Op::Call:
    if (std::count(std::begin(CoveredFunctions), std::end(CoveredFunctions),
                   N.Callee) != 0)
      return "";
    [[fallthrough]];
  default:
    return notCovered("the " + describe(N));
  }
}

std::string refuseRounding(const Node &N) {
  if (N.Flags & AnyDirection)
    return notCovered("directed rounding (-frounding-math, FENV_ACCESS)");
  bool MayFuse = N.Code == Op::Add || N.Code == Op::Sub || N.Code == Op::Mul ||
                 N.Code == Op::Div || N.Code == Op::Convert;
  unsigned Known =
      (MayFuse ? Fusable : 0) | (N.Code == Op::Mul ? Unrounded : 0);
  if (N.Flags & ~Known)
    return notCovered("the way in which the " + describe(N) + " is rounded");
  return "";
}

/// Only the flags of a node that the machine runs mean anything.
Finish finishOf(const Node &N, bool Live) {
  if (N.arity() != 0 && !rounds(N.Code))
    return Finish::Keeps;
  if (Live && N.Code == Op::Call)
    return Finish::Approximates;
  if (Live && (N.Flags & Unrounded))
    return Finish::Keeps;
  return Live && (N.Flags & Fusable) ? Finish::MayRound : Finish::Rounds;
}

/// Splits conjunctions, and turns negated comparisons round.
void addPreconditions(Graph &G) {
  const Program &P = G.Source;
  std::vector<NodeId> Pending(P.Preconditions.rbegin(), P.Preconditions.rend());
  std::set<NodeId> Seen;
  while (!Pending.empty() && G.Refusal.empty()) {
    NodeId Id = Pending.back();
    Pending.pop_back();
    if (!Seen.insert(Id).second)
      continue;
    bool Negated = P.Nodes[Id].Code == Op::Not;
    const Node &N = P.Nodes[Negated ? P.Nodes[Id].Operands[0] : Id];
    auto [A, B, None] = N.Operands;
    bool IsOrder = N.Code == Op::Less || N.Code == Op::LessEqual;
    if (IsOrder && Negated)
      G.Preconditions.push_back(
          {B, N.Code == Op::Less ? Op::LessEqual : Op::Less, A});
    else if (IsOrder || (N.Code == Op::Equal && !Negated))
      G.Preconditions.push_back({A, N.Code, B});
    else if (N.Code == Op::And && !Negated)
      Pending.insert(Pending.end(), {B, A});
    else if (N.Code != Op::Constant || Negated || P.Constants[N.Payload] == 0)
      G.Refusal = notCovered(
          "preconditions other than <, <=, >, >= and == joined by &&");
  }
}

/// Adds \p Root and all that it depends on.
void addCone(Graph &G, NodeId Root, bool Live) {
  std::vector<NodeId> Pending = {Root};
  while (!Pending.empty() && G.Refusal.empty()) {
    NodeId Id = Pending.back();
    Pending.pop_back();
    auto [Place, IsNew] = G.Nodes.try_emplace(Id);
    Place->second.Uses += Live;
    if (!IsNew || (Place->second.Literal = literalAt(G.Source, Id)))
      continue;
    const Node &N = G.Source.Nodes[Id];
    Place->second.How = finishOf(N, Live);
    G.Refusal = refuseOperation(G.Source, N);
    if (G.Refusal.empty() && Live)
      G.Refusal = refuseRounding(N);
    if (G.Refusal.empty() && G.Nodes.size() > MaxGraphNodes)
      G.Refusal = notCovered("outputs of more than " +
                             std::to_string(MaxGraphNodes) + " operations");
    if (N.Code == Op::Input)
      G.Inputs[N.Payload] = Id;
    Pending.insert(Pending.end(), N.Operands.begin(),
                   N.Operands.begin() + N.arity());
  }
}

void addState(Graph &G, const std::vector<Loop::Carried> &State) {
  for (auto [Current, Before, Next] : State)
    for (NodeId Root : {Before, Next})
      addCone(G, Root, true);
  if (!G.Refusal.empty())
    return;
  for (auto [Current, Before, Next] : State) {
    G.Nodes.at(Current).How = Finish::Keeps;
    G.Inputs.erase(G.Source.Nodes[Current].Payload);
  }
  for (auto [Index, Id] : G.Inputs)
    if (const Input &In = G.Source.Inputs[Index]; !In.Lo || !In.Hi)
      G.Refusal = notCovered("a loop whose input '" + In.Name +
                             "' has no range of its own");
}

void assignFormats(Graph &G) {
  for (auto &[Id, Own] : G.Nodes) {
    const Node &N = G.Source.Nodes[Id];
    Own.In = N.ResultType.isFloat() ? N.ResultType.format()
                                    : G.format(N.Operands[0]);
    if (Own.Literal || N.Code == Op::Convert)
      continue;
    for (unsigned K = 0; K < N.arity(); ++K) {
      GraphNode &Operand = G.Nodes.at(N.Operands[K]);
      Operand.CrossesFormats |=
          !Operand.In.holds(Own.In) || !Own.In.holds(Operand.In);
    }
  }
}

} // namespace

Program withExtrema(Program P) {
  ConstantTable Known;
  Known.update(P);
  std::vector<Node> Simple = simplify(P, Known);
  for (NodeId Id = 0; Id < P.Nodes.size(); ++Id)
    if (P.Nodes[Id].Code == Op::Select && Simple[Id].Code != Op::Constant)
      P.Nodes[Id] = Simple[Id];
  return P;
}

bool Graph::leavesChoice() const {
  return std::any_of(Nodes.begin(), Nodes.end(), [](const auto &Entry) {
    return Entry.second.How == Finish::MayRound ||
           Entry.second.How == Finish::Approximates;
  });
}

Graph makeGraph(const Program &P, NodeId Output,
                std::optional<Repetition> Repeats) {
  Graph G{P, Output, {}, std::move(Repeats)};
  addCone(G, Output, true);
  if (G.Repeats)
    addState(G, G.Repeats->State);
  addPreconditions(G);
  for (const Comparison &C : G.Preconditions) {
    addCone(G, C.Left, false);
    addCone(G, C.Right, false);
  }
  size_t Count = 0;
  for (auto &[Id, N] : G.Nodes)
    N.Number = ++Count;
  if (G.Refusal.empty())
    assignFormats(G);
  return G;
}

} // namespace roundoff::coq
