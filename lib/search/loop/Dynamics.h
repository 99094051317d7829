// What the linear part of a step says: how soon it forgets, which states feed
// back on each other, and how fast they grow. Needs an UpwardScope.

#ifndef ROUNDOFF_SEARCH_LOOP_DYNAMICS_H
#define ROUNDOFF_SEARCH_LOOP_DYNAMICS_H

#include "sdp/Lyapunov.h"
#include "search/loop/Fixpoint.h"

namespace roundoff::loop {

/// A loop's step on one cell. It is valid until that Step is used again.
class Dynamics {
public:
  Dynamics(Setting &S, LoopId Id, const Extents &Claimed, const Piece &Within);

  /// Whether the cell has a run that enters the loop. If not, nothing else may
  /// be asked.
  bool exists() const { return Exists; }
  LinearTrip forms(Reading How) const;
  const std::vector<Variable> &state(bool OfErrors) const {
    return State[OfErrors];
  }
  double trips() const { return Count; }
  Trips past(bool OfErrors) const {
    return {Own.trip().model(), Own.stateNodes(), State[OfErrors], Count,
            S.Whole.Flatness,   S.Whole.Constancy};
  }
  const Step &step() const { return Own; }

  /// The sets of states, by index, that all depend on each other.
  std::vector<std::vector<uint32_t>> cycles(const LinearTrip &Forms) const;
  /// The middles of the coefficients among \p Axes.
  DenseMatrix matrix(const LinearTrip &Forms,
                     const std::vector<uint32_t> &Axes) const;
  /// The same for the machine's step, with its own coefficients.
  DenseMatrix machineMatrix(const std::vector<uint32_t> &Axes) const;

private:
  Setting &S;
  Step &Own;
  bool Exists = false;
  double Count = Infinity;
  std::array<std::vector<Variable>, 2> State;
};

/// Sets how far back the nodes of loop \p Id are followed.
void chooseDepth(Setting &S, LoopId Id, const Region &R, const Piece &Within,
                 Tactics &Hint);

} // namespace roundoff::loop

#endif
