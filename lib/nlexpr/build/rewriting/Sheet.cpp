#include "nlexpr/build/rewriting/Sheet.h"

#include "nlexpr/build/PlainRanges.h"

#include <cmath>

namespace roundoff::rewriting {

Sheet::Sheet(const Program &Written) : P(Written) { P.Nodes.clear(); }

void Sheet::atRewritten(const Node &N, Location::Constructs As) {
  Location Place = P.Locations[N.Where];
  if (Place.Construct == Location::Cancelled)
    return at(N.Where);
  auto [Entry, IsNew] = Marked.try_emplace({N.Where, As}, P.Locations.size());
  if (IsNew) {
    Place.Callee = Place.Construct == Location::LibraryCall
                       ? "call to " + Place.Callee
                       : describe(N);
    Place.Construct = As;
    P.Locations.push_back(std::move(Place));
  }
  at(Entry->second);
}

NodeId Sheet::copy(const Node &N) {
  Ranges.push_back(plainRange(P, N, Ranges, /*Flushes=*/true));
  P.Nodes.push_back(N);
  return P.Nodes.size() - 1;
}

NodeId Sheet::exact(Op Code, NodeId A, NodeId B) {
  Node N = {Code, typeOf(A), uint8_t(rounds(Code) ? Unrounded | Rewritten : 0)};
  N.Operands = {A, B, NoNode};
  N.Where = Where;
  return copy(N);
}

NodeId Sheet::converted(NodeId A, Type To, bool IsRounded) {
  if (A == NoNode || (typeOf(A) == To && !IsRounded))
    return A;
  Node N = {Op::Convert, To, uint8_t(IsRounded ? 0 : Unrounded | Rewritten)};
  N.Operands[0] = A;
  N.Where = Where;
  return copy(N);
}

NodeId Sheet::select(NodeId Guard, NodeId Then, NodeId Else) {
  if (Then == Else)
    return Then;
  Node N = {Op::Select, typeOf(Then == NoNode ? Else : Then)};
  for (NodeId *Arm : {&Then, &Else})
    *Arm = *Arm == NoNode ? atLeast(0, N.ResultType) : *Arm;
  N.Operands = {Guard, Then, Else};
  N.Where = Where;
  return copy(N);
}

NodeId Sheet::leaf(Op Code, const Rational &Value, Type T) {
  auto [Entry, IsNew] = Indexes.try_emplace(Value, P.Constants.size());
  if (IsNew)
    P.Constants.push_back(Value);
  Node N = {Code, T};
  N.Payload = Entry->second;
  N.Where = Where;
  return copy(N);
}

NodeId Sheet::atLeast(double Value, Type T) {
  Value = round(Value, T.format(), Direction::Up);
  if (!std::isfinite(Value))
    return unlimited(T);
  auto [Entry, IsNew] = Constants.try_emplace({Value, T.Bits, T.ExponentBits});
  if (IsNew)
    Entry->second = leaf(Op::Constant, Value, T);
  return Entry->second;
}

NodeId Sheet::slack(double Radius, Type T) {
  if (!std::isfinite(Radius))
    return unlimited(T);
  // Few digits keep the sidecar short.
  constexpr Format Short = {16, 15};
  return leaf(Op::Slack, *round(Rational(Radius), Short, Direction::Up), T);
}

NodeId Sheet::refusal(Type T, std::string Message) {
  Node N = {Op::Undefined, T};
  N.Payload = P.Refusals.size();
  N.Where = Where;
  P.Refusals.push_back(
      {Status::Unsupported, P.Locations[Where], std::move(Message)});
  return copy(N);
}

NodeId Sheet::unlimited(Type T) {
  return refusal(T, "no limit is known on what fast math makes of this "
                    "operation; narrow the ranges of its operands");
}

NodeId Sheet::plus(NodeId A, NodeId B) {
  return A == NoNode ? B : B == NoNode ? A : exact(Op::Add, A, B);
}

NodeId Sheet::times(NodeId A, NodeId B) {
  return A == NoNode || B == NoNode ? NoNode : exact(Op::Mul, A, B);
}

NodeId Sheet::scaled(double Factor, NodeId A) {
  if (Factor == 0 || A == NoNode)
    return NoNode;
  return Factor == 1 ? A : exact(Op::Mul, atLeast(Factor, typeOf(A)), A);
}

} // namespace roundoff::rewriting
