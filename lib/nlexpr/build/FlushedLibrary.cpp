#include "nlexpr/build/FlushedLibrary.h"

namespace roundoff {

NodeId failsByFlushing(Builder &Nodes, std::string_view Name, NodeId X,
                       NodeId Y) {
  const Type T = Nodes.typeOf(X);
  if (!Nodes.flushing().ByMode || !Nodes.flushing().reaches(T))
    return NoNode;
  // Any subnormal may read as zero, while its bits say that it is none.
  auto ReadsAsZero = [&](NodeId Id) {
    return Nodes.binary(Op::Equal, Id, Nodes.constant(0, T));
  };
  if (Name == "frexp")
    return ReadsAsZero(X);
  // It then divides zero by zero.
  if (Name == "atan2") {
    NodeId First = ReadsAsZero(X);
    return Nodes.binary(Op::And, First, ReadsAsZero(Y));
  }
  if (Name != "remainder" && Name != "remquo")
    return NoNode;
  // From here on, no two floats above y / 2 differ by a subnormal.
  const Rational Limit =
      scale(1, T.format().normalExponent() + T.format().Precision);
  NodeId Size = Nodes.unary(Op::Abs, Y);
  return Nodes.binary(Op::Less, Size, Nodes.constant(Limit, T));
}

std::optional<int> leastSafeDecade(Libm Library, std::string_view Name,
                                   Format In) {
  const bool IsSingle = Binary32.holds(In);
  if (!Binary64.holds(In))
    return std::nullopt;
  // Without an instruction, it splits its factors and sums their products.
  if (Library == Libm::Glibc && Name == "fma" && !IsSingle)
    return -270;
  // Its hypotf scales too little, and its ldexp hands back what reads as zero.
  if (Library == Libm::Newlib &&
      (Name == "ldexp" || (Name == "hypot" && IsSingle)))
    return IsSingle ? -30 : -300;
  return std::nullopt;
}

} // namespace roundoff
