// Follows a quantity back through the trips before, step for step as
// coq/Loops/Recurrence.v and Linear.v do. Needs an UpwardScope.

#ifndef ROUNDOFF_COQ_FOLLOWBACK_H
#define ROUNDOFF_COQ_FOLLOWBACK_H

#include "model/CellModel.h"
#include "nlexpr/Loop.h"

namespace roundoff::coq {

class FollowBack {
public:
  /// For the errors, or else the ideal values, of the cell that \p Model has
  /// just evaluated. \p State names nodes of its tape.
  FollowBack(const CellModel &Model, const std::vector<Loop::Carried> &State,
             bool OfErrors);

  /// Holds the node's quantity in every trip.
  Interval reach(NodeId Id, unsigned Depth) const;

private:
  /// The quantity is that of each operand or arm times its slope, plus the
  /// rest.
  struct Law {
    std::array<Interval, 2> Slopes = {};
    Interval Rest = Interval();
  };
  struct LinkBack {
    NodeId Source;
    Interval AtFirst, AtAny;
  };

  static Law idealLaw(const CellModel &Model, NodeId Id);

  const Tape &T;
  std::vector<Law> Laws;
  std::vector<std::optional<LinkBack>> Links;
};

} // namespace roundoff::coq

#endif
