// Gives each node of the source its form, and writes out a value wherever a
// region ends.

#ifndef ROUNDOFF_NLEXPR_BUILD_REWRITING_RESTATER_H
#define ROUNDOFF_NLEXPR_BUILD_REWRITING_RESTATER_H

#include "nlexpr/build/Rewriting.h"
#include "nlexpr/build/rewriting/Algebra.h"
#include "nlexpr/build/rewriting/Carries.h"
#include "nlexpr/build/rewriting/Identities.h"

namespace roundoff::rewriting {

/// The roundings that the terms of a value gain as a law takes it apart: in a
/// merged constant, in a product with one, and in a sum with another.
constexpr double LooseSteps = 1, FrailSteps = 3;

class Restater {
public:
  Restater(Program Written, const Toolchain &Tools);

  Program run() &&;

private:
  // Restate.cpp
  std::vector<bool> idealNodes() const;
  static Node unmarked(Node N);
  NodeId idealCopy(NodeId Id);
  NodeId valueOf(NodeId Id, Demand Wanted = {});
  NodeId commonValue(std::map<NodeId, NodeId> &Known, NodeId Id);
  NodeId storedValue(NodeId Id);
  NodeId result(NodeId Id);
  NodeId handOn(NodeId Id, Carries::Handed How);
  NodeId nextState(NodeId Id, NodeId State, Carries::Handed How);
  void renumber(Loop &L);
  Form carried(NodeId Id, unsigned Sums);
  NodeId other(NodeId Id);

  // Operations.cpp
  Form operand(NodeId User, unsigned K);
  Form restate(NodeId Id);
  Form combine(NodeId Id, const Form &A, const Form &B);
  bool isPowerOfTwo(NodeId Id) const;
  bool isTwo(NodeId Id) const;
  bool addsOne(NodeId Id) const;
  Form product(const Node &N, const Form &A, const Form &B);
  bool mayFactor(const Node &N) const;
  Form besideArm(const Form &Own, const Form &Other);
  Form::Chain chainOf(NodeId Id);
  void extendChain(NodeId Id, Form &F);

  // Padding.cpp
  double paddingSteps() const;
  Form padded(const Form &F);
  Form asOperand(NodeId Id, bool PadsLiteral = false);

  // Thresholds.cpp
  void noteConstants(NodeId Id, const Form &A, const Form &B, Form &F);
  NodeId movedConstants(NodeId Test, unsigned K);

  // Calls.cpp
  std::optional<double> ulpsOf(const Node &N, Format In) const;
  void addFactors(Form &Power, const Form &Base, const Rational &Exponent);
  Form withRemainder(NodeId Id, Form F);
  Form call(NodeId Id);

  const Source Code;
  const Regions Parts;
  const Carries Trips;
  const Identities Calls;
  Sheet Out;
  Algebra Math;
  const Toolchain Tools;
  const double PaddingSteps;
  // These go by the source's numbers.
  std::vector<Form> Forms;
  std::vector<NodeId> Ideal;
  /// A constant that may be a factor of the whole node.
  std::vector<NodeId> Scales;
  std::map<NodeId, NodeId> Stored, Clamped, Handed;
  /// By state, what the next trip gets.
  std::map<NodeId, NodeId> NextOf;
};

} // namespace roundoff::rewriting

#endif
