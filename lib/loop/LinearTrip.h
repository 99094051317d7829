// The ideal values or the errors of one trip, as linear forms. A symbol is a
// number that each trip has, within a range: an input's value or error, or what
// a node adds to the linear part. Needs an UpwardScope.

#ifndef ROUNDOFF_LOOP_LINEARTRIP_H
#define ROUNDOFF_LOOP_LINEARTRIP_H

#include "loop/Trip.h"

namespace roundoff::loop {

/// A symbol goes by its node on the tape.
struct Term {
  NodeId Symbol;
  Interval Times;
};

/// A number of Rest plus each symbol times a number of its coefficient, in each
/// trip in which its node has the quantity. The symbols ascend.
struct LinearForm {
  std::vector<Term> Terms = {};
  Interval Rest = Interval();

  Interval coefficient(NodeId Symbol) const;
};

struct Reading {
  bool OfErrors = false;
  /// Whether a slope enters the coefficients whole. Otherwise its middle does,
  /// and the rest becomes part of the node's own symbol.
  bool KeepsSlopes = false;
  /// Whether the forms of all nodes are wanted, and not only those of copies.
  bool KeepsAll = false;
  /// As in Proof.
  double Flatness = 0, Constancy = 0;
  /// With the symbols' values as they are, each node is affine in each switch.
  /// So a real trip is a convex combination of those with every switch at one
  /// end. The bits of Case pick one of these.
  std::vector<Switch> Switches = {};
  unsigned Case = 0;
};

class LinearTrip {
public:
  /// \p Model has just evaluated a cell. \p IsState marks nodes of its tape.
  LinearTrip(const CellModel &Model, const std::vector<bool> &IsState,
             Reading How, WorkLimit &Work);

  const LinearForm &operator[](NodeId Id) const { return Forms[Id]; }
  Interval range(NodeId Symbol) const { return Ranges[Symbol]; }
  bool isState(NodeId Symbol) const { return IsState[Symbol]; }
  size_t size() const { return Forms.size(); }
  /// Holds \p F, without the term of \p Skipped.
  Interval enclose(const LinearForm &F, NodeId Skipped = NoNode) const;

private:
  Interval known(NodeId Id) const;
  std::optional<bool> setting(NodeId Id, unsigned Operand = 0) const;
  std::optional<LinearForm> relate(NodeId Id) const;
  std::optional<LinearForm> select(NodeId Id) const;
  std::optional<LinearForm> either(NodeId Id, NodeId By, NodeId A,
                                   NodeId B) const;
  std::optional<LinearForm> ofValue(NodeId Id) const;
  LinearForm ofError(NodeId Id) const;
  bool isWorthwhile(NodeId Id, double Slack) const;

  const CellModel &Model;
  const Tape &T;
  const std::vector<bool> &IsState;
  Reading How;
  std::vector<LinearForm> Forms;
  std::vector<Interval> Ranges;
  /// Whether a node is computed from the state, other than through a test.
  std::vector<bool> Recurs;
};

/// Holds a number by which operand \p K can be multiplied to give \p N's exact
/// result. Entire if none is known.
Interval ratioTo(const Node &N, unsigned K, const Operands &X);

} // namespace roundoff::loop

#endif
