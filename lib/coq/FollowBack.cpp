#include "coq/FollowBack.h"

#include <utility>

namespace roundoff::coq {

FollowBack::Law FollowBack::idealLaw(const CellModel &Model, NodeId Id) {
  const Node &N = Model.tape().Nodes[Id];
  auto Operand = [&](unsigned K) { return Model[N.Operands[K]].Ideal; };
  auto IsCoefficient = [&](unsigned K) {
    return Operand(K).width() <= 0x1p-30 * Operand(K).mag();
  };
  const Interval One(1), Zero;
  if (N.Code == Op::Neg || N.Code == Op::Convert)
    return {{N.Code == Op::Neg ? -One : One, Zero}};
  if (N.Code == Op::Add || N.Code == Op::Sub)
    return {{One, N.Code == Op::Sub ? -One : One}};
  if (N.Code == Op::Mul && IsCoefficient(0))
    return {{Zero, Operand(0)}};
  if ((N.Code == Op::Mul || N.Code == Op::Div) && IsCoefficient(1))
    return {{N.Code == Op::Mul ? Operand(1) : One / Operand(1), Zero}};
  return {{}, Model[Id].Ideal};
}

FollowBack::FollowBack(const CellModel &Model,
                       const std::vector<Loop::Carried> &State, bool OfErrors)
    : T(Model.tape()), Links(T.Nodes.size()) {
  for (NodeId Id = 0; Id < T.Nodes.size(); ++Id)
    Laws.push_back(OfErrors ? Law{Model[Id].Slopes, Model[Id].Local}
                            : idealLaw(Model, Id));
  auto Range = [&](NodeId Id) {
    return OfErrors ? Model[Id].Error : Model[Id].Ideal;
  };
  for (auto [Current, Before, Next] : State)
    Links[Current] = {Next, Range(Before), Range(Current)};
}

Interval FollowBack::reach(NodeId Id, unsigned Depth) const {
  std::vector<Interval> Pending(Laws.size()), Row(Laws.size());
  Pending[Id] = Interval(1);
  Interval Total, Early = Interval::empty();
  for (unsigned K = 0;; ++K, std::swap(Pending, Row)) {
    Interval IfFirst, IfAny;
    bool GoesOn = false;
    for (NodeId At = Laws.size(); At-- > 0;) {
      Interval Times = std::exchange(Pending[At], Interval());
      if (Times.isZero())
        continue;
      if (!Times.isFinite())
        return Interval::entire();
      if (const std::optional<LinkBack> &Link = Links[At]) {
        Interval Kept(Times.mid());
        Total += (Times - Kept) * Link->AtAny;
        IfFirst += Kept * Link->AtFirst;
        IfAny += Kept * Link->AtAny;
        Row[Link->Source] += Kept;
        GoesOn = true;
        continue;
      }
      Total += Times * Laws[At].Rest;
      const Node &N = T.Nodes[At];
      unsigned First = N.Code == Op::Select ? 1 : 0;
      for (unsigned Place = First; Place < N.arity(); ++Place)
        Pending[N.Operands[Place]] += Times * Laws[At].Slopes[Place - First];
    }
    if (K == Depth || !GoesOn)
      return hull(Early, Total + IfAny);
    Early = hull(Early, Total + IfFirst);
  }
}

} // namespace roundoff::coq
