// A cell is a set of runs. A run is an admitted input with one of the machines
// that the program permits, and gives each node an ideal and a machine value,
// or none where an operation is undefined.

#ifndef ROUNDOFF_MODEL_CELL_H
#define ROUNDOFF_MODEL_CELL_H

#include "model/tape/Tape.h"

namespace roundoff {

/// Holds a node's ideal value in every run of a cell in which it has one. It
/// binds the node's whole value class (Tape::Leader), under whatever guards, so
/// it must not rest on a guard that another member of the class lacks.
struct Fact {
  NodeId Of = NoNode;
  Interval Range;
  /// Set only if it has one in every run. The fact then contracts its operands.
  bool Exists = false;
};

/// Holds those values of a node that exist, in every run of a cell in which
/// either semantics passes the node's guards.
struct Assumption {
  Interval Ideal = Interval::entire(), Machine = Interval::entire();

  Interval range(Semantics S) const {
    return S == Semantics::Ideal ? Ideal : Machine;
  }
};

struct Cell {
  Box Ranges;
  std::vector<Fact> Facts = {};
  std::map<NodeId, Assumption> Assumed = {};
};

/// What holds of one node in every run of a cell. The ranges are empty if there
/// is no run, and infinite if a fault may reach the node.
struct CellBound {
  Interval Ideal = Interval::empty(), Machine = Interval::empty();
  ByMeasure<double> Errors = {};

  static CellBound infinite() {
    return {Interval::entire(),
            Interval::entire(),
            {{Infinity, Infinity, Infinity}}};
  }
  Interval range() const { return hull(Ideal, Machine); }

  friend CellBound hull(CellBound A, const CellBound &B) {
    for (Measure M : Measures)
      A.Errors[M] = std::max(A.Errors[M], B.Errors[M]);
    return {hull(A.Ideal, B.Ideal), hull(A.Machine, B.Machine), A.Errors};
  }
  friend CellBound meet(CellBound A, const CellBound &B) {
    for (Measure M : Measures)
      A.Errors[M] = std::min(A.Errors[M], B.Errors[M]);
    return {meet(A.Ideal, B.Ideal), meet(A.Machine, B.Machine), A.Errors};
  }
};

} // namespace roundoff

#endif
