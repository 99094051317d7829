// From version 22 on, Clang makes one vector division of {x / w, y / w, z / w,
// 1}, with 1 / 1 in the last lane. Its estimate is not exact. Any value that
// runs beside a quotient may be treated so, at any depth.

#include "nlexpr/build/rewriting/Restater.h"

namespace roundoff::rewriting {

/// The SLP vectoriser looks twelve operations deep, and two quotients in a row
/// become one.
constexpr unsigned MostPaddings = 6;

/// The lanes of a vector end in several results, or in a reduction. That pays
/// only if it saves a division.
double Restater::paddingSteps() const {
  if (!Tools.Padded)
    return 0;
  std::vector<unsigned> Depth(Code.size());
  unsigned Deepest = 0, Quotients = 0;
  for (NodeId Id = 0; Id < Code.size(); ++Id) {
    const Node &N = Code[Id];
    for (unsigned K = 0; K < N.arity(); ++K)
      Depth[Id] = std::max(Depth[Id], Depth[N.Operands[K]]);
    if (Parts.isRun(Id) && Code.role(Id) == Role::Quotient &&
        N.Payload != HasLiteralDivisor &&
        Tools.Padded->holds(Parts.format(Id))) {
      ++Quotients;
      Deepest = std::max(Deepest, ++Depth[Id]);
    }
  }
  const bool HasLanes = Quotients > 1 || Code.program().Outputs.size() > 1;
  return HasLanes ? QuotientSteps * std::min(Deepest, MostPaddings) : 0;
}

Form Restater::padded(const Form &F) {
  return Tools.Padded && PaddingSteps != 0 && Out.typeOf(F.Exact).isFloat() &&
                 Tools.Padded->holds(F.In) && !Out.range(F.Exact).isZero()
             ? Math.withSteps(F, PaddingSteps)
             : F;
}

/// To pad a sum or a product is no worse than to pad all its terms. So only
/// what starts a term is padded, and a literal only if it is a term by itself.
Form Restater::asOperand(NodeId Id, bool PadsLiteral) {
  const Role Plays = Code.role(Id);
  const bool StartsTerm =
      Plays == Role::Other || Plays == Role::Root || Plays == Role::Choice;
  return StartsTerm && (PadsLiteral || !Code.literal(Id)) ? padded(Forms[Id])
                                                          : Forms[Id];
}

} // namespace roundoff::rewriting
