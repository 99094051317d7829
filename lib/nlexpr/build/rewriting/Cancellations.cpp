// The part of Uses that finds the uses which a law may remove.

#include "nlexpr/build/rewriting/Field.h"
#include "nlexpr/build/rewriting/Uses.h"

namespace roundoff::rewriting {

/// \p Id, and its latest terms if it is a sum that has several uses. NoNode
/// stands for all constants, since any two may merge.
std::vector<NodeId> Uses::termsOf(NodeId Id) const {
  std::vector<NodeId> Terms = {Id};
  for (size_t Next = 0;
       !hasOne(Id) && Next < std::min(Terms.size(), MostTermsSeen); ++Next) {
    const NodeId Each = Terms[Next];
    if (Code.role(Each) == Role::Sum && (Each == Id || hasOne(Each)))
      for (unsigned K = 0; K < 2; ++K)
        if (operand(Each, K) != NoNode)
          Terms.push_back(operand(Each, K));
  }
  if (Code.hasOffset(Id) && !(hasOne(Id) && Code.role(Id) == Role::Sum))
    Terms.push_back(NoNode);
  return Terms;
}

/// A term may cancel if its sum has it twice, as a in (a + b) - a.
void Uses::findRepeatedTerms() {
  std::map<std::pair<NodeId, NodeId>, unsigned> Count;
  auto ForEachTerm = [&](const auto &Visit) {
    for (NodeId Id = 0; Id < Code.size(); ++Id) {
      const std::vector<NodeId> Terms = termsOf(Id);
      for (Use &Each : Of[Id])
        if (Each.User != NoNode && Code.role(Each.User) == Role::Sum)
          for (NodeId Term : Terms)
            Visit(Each, Count[{Each.At.Sum, Term}]);
    }
  };
  ForEachTerm([](Use &, unsigned &Times) { ++Times; });
  ForEachTerm([](Use &Each, unsigned Times) { Each.MayCancel |= Times > 1; });
}

/// Factoring brings more terms together: (a + b) z - a z becomes b z. And a
/// divisor may cancel against a factor.
void Uses::findCommonFactors() {
  struct Tally {
    unsigned AsOperand = 0, AsTerm = 0, AsDivisor = 0;
  };
  std::map<std::pair<NodeId, NodeId>, Tally> In;
  for (NodeId Id = 0; Id < Code.size(); ++Id) {
    const std::vector<NodeId> Terms = termsOf(Id);
    for (const Use &Each : Of[Id]) {
      if (Each.At.Group == NoNode)
        continue;
      Tally &Own = In[{Each.At.Group, Id}];
      ++Own.AsOperand;
      Own.AsDivisor += Code.role(Each.User) == Role::Quotient && Each.K == 1;
      for (NodeId Term : Terms)
        ++In[{Each.At.Group, Term}].AsTerm;
    }
  }
  for (NodeId Id = 0; Id < Code.size(); ++Id) {
    const std::vector<NodeId> Terms = termsOf(Id);
    for (Use &Each : Of[Id]) {
      if (Each.At.Group == NoNode)
        continue;
      const Tally Own = In[{Each.At.Group, Id}];
      const Role Above = Code.role(Each.User);
      if (Above == Role::Product || Above == Role::Quotient) {
        const NodeId Other = operand(Each.User, 1 - Each.K);
        // A product with several uses is in no group, and may yet be factored.
        Each.SharesFactor = Other == NoNode ||
                            (!hasOne(Each.User) && !hasOne(Other)) ||
                            In[{Each.At.Group, Other}].AsOperand > 1 ||
                            Code.role(Other) == Role::Product ||
                            Code.role(Other) == Role::Quotient;
        Each.MayCancel |= Own.AsDivisor != 0 && Own.AsDivisor != Own.AsOperand;
      }
      const bool HasOthers =
          Code.role(Each.At.Group) == Role::Sum || Each.At.Group != Each.User;
      for (NodeId Term : Terms)
        if (Term != Id && (Term != NoNode || Each.SharesFactor) && HasOthers &&
            (Above == Role::Sum || Each.SharesFactor))
          Each.MayCancel |= In[{Each.At.Group, Term}].AsTerm > Own.AsOperand;
    }
  }
}

/// The derivative of \p User by the node that stands for its operand.
uint64_t Uses::slope(NodeId User, unsigned K) const {
  const Node &N = Code[User];
  uint64_t Slope = scrambled(Code.key(User), K);
  switch (Code.role(User)) {
  case Role::Sum:
    Slope = N.Code == Op::Sub && K == 1 ? fieldNegation(1) : 1;
    break;
  case Role::Product:
    Slope = Code.key(N.Operands[1 - K]);
    break;
  case Role::Quotient:
    Slope = fieldInverse(Code.key(N.Operands[1]));
    if (K == 1)
      Slope = fieldNegation(fieldProduct(Slope, Code.key(User)));
    break;
  case Role::Negation:
    Slope = fieldNegation(1);
    break;
  case Role::Conversion:
    Slope = 1;
    break;
  default:
    break;
  }
  return Code.key(N.Operands[K]) == Code.key(operand(User, K))
             ? Slope
             : fieldNegation(Slope);
}

/// A use vanishes if no result depends on the value by way of that sum, group
/// or expression, as with t in (t z + w) - z t. Derivatives in the field show
/// that.
void Uses::findVanishing() {
  std::vector<uint64_t> Adjoints(Code.size());
  for (NodeId Id = Code.size(); Id-- > 0;) {
    std::map<std::pair<unsigned, NodeId>, uint64_t> Totals;
    for (const Use &Each : Of[Id]) {
      const uint64_t Share =
          Each.User == NoNode
              ? scrambled(Id, 0)
              : fieldProduct(Adjoints[Each.User], slope(Each.User, Each.K));
      Adjoints[Id] = fieldSum(Adjoints[Id], Share);
      for (unsigned Level = 0; Level < Each.Within.size(); ++Level) {
        uint64_t &Total = Totals[{Level, Each.Within[Level]}];
        Total = fieldSum(Total, Share);
      }
    }
    for (Use &Each : Of[Id]) {
      if (Each.User == NoNode)
        continue;
      Each.Vanishes = Adjoints[Each.User] == 0;
      for (unsigned Level = 0; Level < Each.Within.size(); ++Level)
        Each.Vanishes |= Totals[{Level, Each.Within[Level]}] == 0;
      Each.MayCancel |= Simplified && Each.Vanishes;
    }
  }
}

} // namespace roundoff::rewriting
