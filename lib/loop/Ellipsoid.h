// A quadratic invariant (Roux, Jobredeaux, Garoche and Féron, 2012), for steps
// whose slopes vary too much to be followed back. Needs an UpwardScope.

#ifndef ROUNDOFF_LOOP_ELLIPSOID_H
#define ROUNDOFF_LOOP_ELLIPSOID_H

#include "loop/LinearTrip.h"

namespace roundoff::loop {

/// One carried value, or its error. Its nodes are the tape's.
struct Variable {
  NodeId Current, Next;
  /// Holds it in the first trip.
  Interval First;
};

/// All trips so far, as one cell covers them.
struct Trips {
  const CellModel &Model;
  const std::vector<bool> &IsState;
  std::vector<Variable> State;
  /// None has more trips before it.
  double Count;
  double Flatness, Constancy;

  LinearTrip inCase(const Quadratic &Claim, unsigned Case,
                    WorkLimit &Work) const {
    return {Model,
            IsState,
            {Claim.OfErrors, false, false, Flatness, Constancy, Claim.Switches,
             Case},
            Work};
  }
};

/// A symmetric matrix, as the rows of its lower triangle.
using Triangle = std::vector<std::vector<Interval>>;

/// The x for which x' Shape^-1 x is at most Level.
struct Ellipsoid {
  std::vector<NodeId> Axes;
  Triangle Shape;
  double Level;

  /// Holds the sum of \p Row there. Other symbols keep to their ranges.
  Interval enclose(const std::vector<Term> &Row, const LinearTrip &Forms) const;
  Interval alongAxis(size_t I) const {
    return Interval::symmetric(sqrt(Shape[I][I] * Interval(Level)).hi());
  }
};

/// Whether the axes are distinct ones of \p States, and it is not too large.
bool isWellFormed(const Quadratic &Claim, size_t States);

/// What \p Claim, which is well formed, shows of the state before and after
/// each of the trips.
std::optional<Ellipsoid> checkQuadratic(const Quadratic &Claim,
                                        const Trips &Past, WorkLimit &Work);

/// A bound on \p Ratio to the power \p Count, where the ratio is at least 1.
double growth(Interval Ratio, Interval Count);

} // namespace roundoff::loop

#endif
