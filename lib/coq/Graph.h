// One output and the preconditions, in the terms of coq/Model/Graph.v.

#ifndef ROUNDOFF_COQ_GRAPH_H
#define ROUNDOFF_COQ_GRAPH_H

#include "nlexpr/Program.h"

#include <map>
#include <set>

namespace roundoff::coq {

/// The type `finish` of coq/Program.v.
enum class Finish : uint8_t { Rounds, MayRound, Keeps, Approximates };

struct GraphNode {
  /// Coq's number for it, counted from 1.
  size_t Number = 0;
  /// Stands for the whole node if set. It absorbs the signs of a constant, and
  /// its conversion from an integer.
  std::optional<Rational> Literal;
  /// How often the machine uses it; 0 if only preconditions do.
  unsigned Uses = 0;
  Finish How = Finish::Rounds;
  /// That of its type. A truth value takes that of its first operand.
  Format In = Binary64;
  /// Whether it is used where the format is another, and not by a conversion.
  bool CrossesFormats = false;
};

struct Comparison {
  NodeId Left = NoNode;
  /// Less, LessEqual or Equal.
  Op Relation = Op::Less;
  NodeId Right = NoNode;
};

/// What makes a graph one trip of a loop.
struct Repetition {
  std::vector<Loop::Carried> State;
  std::set<NodeId> Fresh;
};

struct Graph {
  const Program &Source;
  NodeId Output;
  std::map<NodeId, GraphNode> Nodes = {};
  std::optional<Repetition> Repeats = {};
  /// In the order of the source. A state is not among them.
  std::map<InputId, NodeId> Inputs = {};
  std::vector<Comparison> Preconditions = {};
  /// Why Coq does not cover it, if it does not. Nothing else then counts.
  std::string Refusal = {};

  size_t number(NodeId Id) const { return Nodes.at(Id).Number; }
  Format format(NodeId Id) const { return Nodes.at(Id).In; }
  /// Whether the machine has more than one result for some input.
  bool leavesChoice() const;
};

/// \p P with `fmin`, `fmax` or `fabs` for each select that the checker reads
/// so.
Program withExtrema(Program P);

Graph makeGraph(const Program &P, NodeId Output,
                std::optional<Repetition> Repeats = std::nullopt);

} // namespace roundoff::coq

#endif
