// The program that is being written in place of the source.

#ifndef ROUNDOFF_NLEXPR_BUILD_REWRITING_SHEET_H
#define ROUNDOFF_NLEXPR_BUILD_REWRITING_SHEET_H

#include "nlexpr/Program.h"

#include <map>

namespace roundoff::rewriting {

/// Needs an UpwardScope.
class Sheet {
public:
  /// Takes all of \p Written but its nodes.
  explicit Sheet(const Program &Written);

  Program &program() { return P; }
  const Node &operator[](NodeId Id) const { return P.Nodes[Id]; }
  Type typeOf(NodeId Id) const { return P.Nodes[Id].ResultType; }
  /// Holds the node's values in both semantics, whatever its guards.
  Interval range(NodeId Id) const { return Ranges[Id]; }

  /// The place of the nodes to come.
  void at(LocationId Id) { Where = Id; }
  /// The same, as a place at which \p N is rewritten.
  void atRewritten(const Node &N,
                   Location::Constructs As = Location::Rewritten);

  /// \p N as it is.
  NodeId copy(const Node &N);
  /// An operation that is never rounded.
  NodeId exact(Op Code, NodeId A, NodeId B = NoNode);
  NodeId converted(NodeId A, Type To, bool IsRounded = false);
  NodeId select(NodeId Guard, NodeId Then, NodeId Else);
  /// The least float that is no less than \p Value. This and slack() give a
  /// refusal if there is none.
  NodeId atLeast(double Value, Type T);
  NodeId slack(double Radius, Type T);
  NodeId refusal(Type T, std::string Message);

  // In these, NoNode stands for zero.
  NodeId plus(NodeId A, NodeId B);
  NodeId times(NodeId A, NodeId B);
  NodeId scaled(double Factor, NodeId A);

private:
  NodeId unlimited(Type T);
  NodeId leaf(Op Code, const Rational &Value, Type T);

  Program P;
  std::vector<Interval> Ranges;
  LocationId Where = 0;
  std::map<std::pair<LocationId, Location::Constructs>, LocationId> Marked;
  std::map<Rational, uint32_t> Indexes;
  std::map<std::tuple<double, uint8_t, uint8_t>, NodeId> Constants;
};

} // namespace roundoff::rewriting

#endif
