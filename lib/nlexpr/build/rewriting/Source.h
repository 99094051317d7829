// The program as it is written, and what a compiler may know of its values.

#ifndef ROUNDOFF_NLEXPR_BUILD_REWRITING_SOURCE_H
#define ROUNDOFF_NLEXPR_BUILD_REWRITING_SOURCE_H

#include "nlexpr/Fold.h"
#include "nlexpr/build/rewriting/Evident.h"

namespace roundoff::rewriting {

/// The part that a node plays in the laws. No law sees through an Other.
enum class Role : uint8_t {
  Other,
  Sum,
  Product,
  Quotient,
  Root,
  Negation,
  Magnitude,
  Conversion,
  Choice
};

class Source {
public:
  explicit Source(Program Written);

  const Program &program() const { return P; }
  const Node &operator[](NodeId Id) const { return P.Nodes[Id]; }
  size_t size() const { return P.Nodes.size(); }

  /// A value that the machine hands on, in the runs in which Guard holds.
  struct Result {
    NodeId Value, Guard = NoNode;
  };
  /// Outputs, what loops need, and what assertions see.
  const std::vector<Result> &results() const { return Results; }
  /// An input of a loop, or of the code after it, and a value that it may get.
  struct Handover {
    NodeId Leaf, Value;
  };
  const std::vector<Handover> &handovers() const { return Handovers; }

  Role role(NodeId Id) const { return Facts[Id].Plays; }
  /// The stored value of a constant that is folded before any rewriting.
  const Rational *literal(NodeId Id) const;
  /// Whether algebra shows it to be a constant, as it does x / x.
  bool isFixed(NodeId Id) const {
    return Facts[Id].Keys[0] == Facts[Id].Keys[1];
  }
  /// Whether the compiler may find a constant there, on some path.
  bool mayBeFixed(NodeId Id) const { return Facts[Id].MayBeFixed; }
  /// Whether it may be a constant other than zero, or some value plus one.
  bool hasOffset(NodeId Id) const { return Facts[Id].HasOffset; }
  /// Its value in the field, at a fixed random input.
  uint64_t key(NodeId Id) const { return Facts[Id].Keys[0]; }
  /// Whether algebra shows one to be a constant times the other, and neither to
  /// be zero.
  bool areProportional(NodeId A, NodeId B) const;
  /// The first node that algebra shows to be equal, up to sign; NoNode for
  /// zero.
  NodeId simplest(NodeId Id) const { return Facts[Id].Simplest; }
  /// Whether the operand is a value that a clamp both tests and hands on.
  bool isClamped(NodeId User, unsigned K) const {
    return Facts[User].Clamped >> K & 1;
  }
  /// Whether its users take its operand in its place.
  bool isIdle(NodeId Id) const { return Facts[Id].Bare != Id; }
  /// \p Id, or the float that it widens.
  NodeId beforeWidening(NodeId Id) const;
  /// Set for a power that may be multiplied out.
  std::optional<int> wholeExponent(NodeId Id) const;
  /// Whether the call may vanish, and leave its operand as a term or a factor:
  /// pow(x, 1) or hypot(x, 0).
  bool mayBare(NodeId Call, unsigned K) const;

private:
  struct Fact {
    Role Plays = Role::Other;
    bool IsLiteral = false, MayBeFixed = false, HasOffset = false;
    /// A mask of operands.
    uint8_t Clamped = 0;
    /// The first node with the same text.
    NodeId Twin = NoNode;
    NodeId Simplest = NoNode;
    /// Its operand if the compiler may drop it, and else itself.
    NodeId Bare = NoNode;
    Evident Plain;
    /// The value in a prime field, at two fixed random inputs.
    std::array<uint64_t, 2> Keys = {};
  };

  void followMoves();
  void classify(NodeId Id);
  bool isAtMost(NodeId A, NodeId B) const;
  bool choosesBetweenEquals(const Node &Choice) const;
  void findEvident(NodeId Id);
  void joinClamp(NodeId Id);
  uint64_t keyOf(NodeId Id, unsigned Point) const;
  void findConstants(NodeId Id);

  Program P;
  ConstantTable Known;
  std::vector<Fact> Facts;
  std::vector<Result> Results;
  std::vector<Handover> Handovers;
};

} // namespace roundoff::rewriting

#endif
