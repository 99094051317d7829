// Builds an nlexpr program, sharing equal subexpressions.

#ifndef ROUNDOFF_NLEXPR_BUILD_BUILDER_H
#define ROUNDOFF_NLEXPR_BUILD_BUILDER_H

#include "nlexpr/Fold.h"
#include "nlexpr/NodeTable.h"
#include "nlexpr/build/Accuracy.h"
#include "nlexpr/build/Flushing.h"
#include "nlexpr/build/Rewriting.h"

#include <map>
#include <set>

namespace roundoff {

/// Whether a float that crosses the edge of a trip may be fused beyond it.
enum class Carriage : uint8_t { Rounded, FusableOnceFolded, Fusable };

/// Operands must have the types that Op describes. Emit nodes in the order in
/// which the source runs them: a guard narrows only the nodes that follow it.
class Builder {
public:
  explicit Builder(Location Function = {});

  /// For adding outputs and preconditions, and for amending inputs.
  Program &program() { return P; }
  const Node &operator[](NodeId Id) const { return P.Nodes[Id]; }
  Type typeOf(NodeId Id) const { return P.Nodes[Id].ResultType; }

  /// The node's values, if it depends on no input. Valid until the next node.
  const Folded *known(NodeId Id) const { return Constants.find(Id); }

  LocationId addLocation(Location Where);
  /// The place and the rounding of the nodes to come.
  void setLocation(LocationId Id) { Where = Id; }
  void setAnyDirection(bool Any) { HasBeenDirected |= Directed = Any; }
  bool isAnyDirection() const { return Directed; }
  /// Whether the sums to come may be contracted after optimisation.
  void setFusesAcross(bool Across) { HasFusedAcross |= FusesAcross = Across; }
  /// Whether equal calls to come may be assumed to give equal results.
  void setSharesCalls(bool Shares) { SharesCalls = Shares; }
  /// Whether fast math may rewrite the operations to come. Once that has been
  /// so, finish() allows for it in all but constant ones.
  void setRewriting(bool Allowed, bool IsDivisorLiteral = false) {
    HasRewritten |= Rewrites = Allowed;
    DividesByLiteral = IsDivisorLiteral;
  }
  bool mayRewrite() const { return HasRewritten; }
  /// What is turned on here holds for the whole program. Turn it on before the
  /// first node that it concerns, lest that be folded.
  Flushing &flushing() { return Flushes; }
  bool mayFlush() const { return Flushes.ByMode || Flushes.ByUnit; }

  /// Nodes made after enterArm are not shared once the matching leaveArm has
  /// passed. Each then stays under its own guard, which can narrow it.
  void enterArm();
  void leaveArm();

  NodeId input(Input In);
  /// \p Value is as spelled. For an integer type it must be a value of it.
  NodeId constant(const Rational &Value, Type T);
  NodeId boolean(bool Value);
  /// A test with this outcome, which the builder does not fold.
  NodeId undecided(bool Value);
  NodeId undefined(Type T, Problem Refusal);

  /// These drop what changes no value (a constant condition, equal arms, a
  /// conversion to the same type), and give a Constant for an integer or
  /// boolean result that is known and the same in both meanings.
  NodeId unary(Op Code, NodeId A);
  NodeId binary(Op Code, NodeId A, NodeId B);
  NodeId select(NodeId Condition, NodeId Then, NodeId Else);
  /// To a boolean, this compares with zero.
  NodeId convert(NodeId A, Type To);
  NodeId fma(NodeId A, NodeId B, NodeId C, Fusion How = Fusion::Always);
  /// A product that is never rounded.
  NodeId exactProduct(NodeId A, NodeId B);
  NodeId call(Function Callee, NodeId A, NodeId B = NoNode,
              const Rational &Ulps = 2);
  /// \p A, or zero if it is subnormal: for an instruction that flushes in any
  /// mode.
  NodeId flushed(NodeId A);
  /// A float within the relative \p Error of \p A, which is at most a half.
  NodeId estimate(NodeId A, const Rational &Error);

  /// \p A as one operand of a sum that may be contracted. If \p A is a product
  /// (or pow(x, 2), or a division by a power of two), perhaps through signs,
  /// conversions and choices, this is a new copy that may stay unrounded.
  /// Under setFusesAcross, so may all that \p A becomes if other operands turn
  /// out to be 0 or 1.
  NodeId fusable(NodeId A);
  /// A new copy of \p A whose own rounding may be skipped.
  NodeId mayStayUnrounded(NodeId A);
  /// A new copy of \p A, which the guards so far can narrow.
  NodeId repeat(NodeId A) { return append(Node(P.Nodes[A])); }
  /// \p A as it comes back from memory: rounded, and never fused or rewritten.
  NodeId barrier(NodeId A);

  /// The least that \p A needs as a loop's state or sample.
  Carriage carriageOf(NodeId A) const;
  /// The type of the Input node that carries a \p T.
  static Type carrier(Type T, Carriage How);
  /// \p A as that node is to receive it, and what the node then stands for.
  NodeId pack(NodeId A, Carriage How);
  NodeId unpack(NodeId Leaf, Type T, Carriage How);

  /// The encoding of the float \p A, which must have one, as it is stored.
  NodeId bits(NodeId A);
  /// The plain node; floatFromWord() sees through more.
  NodeId fromBits(NodeId Word, Type T);
  /// A node whose ideal value is the machine value of \p A, as it is stored.
  NodeId observed(NodeId A);
  /// What bits() or observed() was given, if \p A is the operand of its node.
  NodeId beforeSettling(NodeId A) const;

  /// |A| <= Limit, for a select whose arms have one ideal value, or whose
  /// second is undefined. finish() takes the first arm if the inputs' ranges
  /// plainly keep the machine within the limit.
  NodeId isWithin(NodeId A, double Limit);

  /// Drops what no output, precondition or assertion needs.
  Program finish(const Toolchain &Tools = {}) &&;

private:
  /// Whether the compiler may find a constant where the builder knows none.
  enum class Unknowns : uint8_t { Stay, MayFold };

  Node make(Op Code, Type T, NodeId A, NodeId B = NoNode,
            NodeId C = NoNode) const;
  NodeId maybeUnrounded(Op Code, Type T, NodeId A, NodeId B = NoNode);
  uint32_t constantIndex(const Rational &Value);
  NodeId append(const Node &N);
  NodeId share(const Node &N);
  NodeId logical(Op Code, NodeId A, NodeId B);
  std::optional<bool> truth(NodeId Id) const;
  bool isProduct(const Node &N, Unknowns Others) const;
  unsigned passedOperands(const Node &N, Unknowns Others) const;
  NodeId copyForOneUse(NodeId A);
  void exposeProducts(NodeId A);
  bool mayBeExposed(NodeId Id) const;
  bool meetsSubnormal(NodeId Id) const;
  bool survivesRewriting(NodeId Id) const;
  bool mayDifferEachTime(NodeId Id) const;
  NodeId fenced(NodeId A);
  NodeId settled(NodeId A);
  NodeId behindObserved(NodeId A);
  NodeId withSignOfZero(NodeId A);
  bool keepsOrigin(NodeId Id);
  void foldKeptWords();
  void dropNeedlessSettling();
  void dropKeptLimits();

  Program P;
  ConstantTable Constants;
  NodeTable Shared, Barriers;
  std::map<Rational, uint32_t> ConstantIndex;
  /// For each node, whether fusable() would copy it, and its arm.
  std::vector<bool> MayFuse;
  std::vector<uint32_t> ArmOf;
  /// For each node, whether exposeProducts() would change it, and has.
  std::vector<bool> MayFuseOnceFolded, IsExposed;
  /// The known integers that keepsOrigin() has left unfolded.
  std::set<NodeId> KeptWords;
  /// The results of unpack() that round.
  std::set<NodeId> Unpacked;
  /// The results of isWithin().
  std::vector<NodeId> Limits;
  std::vector<bool> ArmIsOpen = {true};
  std::vector<uint32_t> OpenArms = {0};
  LocationId Where = 0;
  Flushing Flushes;
  /// The first node since the last test for equality.
  NodeId LastEquality = 0;
  bool Directed = false, FusesAcross = false, SharesCalls = false;
  bool Rewrites = false, HasRewritten = false, DividesByLiteral = false;
  bool HasBeenDirected = false, HasFusedAcross = false, HasSettled = false;
};

} // namespace roundoff

#endif
