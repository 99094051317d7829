// The proof that a program's loops keep to an invariant. See docs/loops.md.

#ifndef ROUNDOFF_LOOP_LOOPPROOF_H
#define ROUNDOFF_LOOP_LOOPPROOF_H

#include "nlexpr/Program.h"

#include <map>

namespace roundoff::loop {

/// Holds a node's two values, and the machine's less the ideal one.
struct Extent {
  Interval Ideal = Interval::empty(), Machine = Interval::empty();
  Interval Error = Interval::empty();

  static Extent entire() {
    return {Interval::entire(), Interval::entire(), Interval::entire()};
  }
  bool contains(const Extent &Other) const {
    return Ideal.contains(Other.Ideal) && Machine.contains(Other.Machine) &&
           Error.contains(Other.Error);
  }
  friend Extent hull(const Extent &A, const Extent &B) {
    return {hull(A.Ideal, B.Ideal), hull(A.Machine, B.Machine),
            hull(A.Error, B.Error)};
  }
};

/// By the program's Input nodes.
using Extents = std::map<NodeId, Extent>;
/// The runs in which the ideal values of these Input nodes lie in these ranges.
using Piece = std::map<NodeId, Interval>;

/// There is one piece at first. A cut leaves the lower part of one in its
/// place, and adds the upper part as the last.
struct Cut {
  uint32_t Of = 0;
  NodeId Input = NoNode;
  double Point = 0;
};

/// One of two extremes that a step is linear between: the outcomes of a guard,
/// the operands of a Min or Max, or the ends of the slope by an operand. For
/// ideal values, that slope is the ratio of the result to the operand.
struct Switch {
  NodeId Node = NoNode;
  uint8_t Operand = 0;
};

constexpr size_t MaxSwitches = 10, MaxAxes = 32;

struct Share {
  uint32_t Face = 0;
  double Times = 0;
};

/// Proposes that |Normal x| stays below a level that all faces have in common.
struct Face {
  std::vector<double> Normal;
  /// For each case of the switches, faces that about add up to Normal times the
  /// next state.
  std::vector<std::vector<Share>> Sums;
};

/// Proposes V(x) = x' Q^-1 x as a Lyapunov function of some of the state's
/// ideal values or errors: V(next) <= Decay V(x) + the sum of Weights[s] s^2,
/// over the other symbols s that the next state is linear in.
struct Quadratic {
  bool OfErrors = false;
  /// Indexes into Loop::State.
  std::vector<uint32_t> Axes = {};
  /// The lower triangle of Q, by rows. Without it, only the cases are of use.
  std::vector<double> Shape = {};
  double Decay = 0;
  std::map<NodeId, double> Weights = {};
  std::vector<Switch> Switches = {};
  std::vector<Face> Faces = {};
};

/// The hints for one loop that shape its tape, and so hold for all regions.
struct Plan {
  /// The tests that are not taken as guards, as if the loop ran on regardless.
  std::vector<NodeId> Ignored = {};
  /// Whether the invariant does without errors, so that the semantics need not
  /// keep in step.
  bool Apart = false;
  /// If so, a node that the exits confine, and that thereby confines the state.
  NodeId Residual = NoNode;
};

/// The hints for one loop in one region.
struct Tactics {
  std::vector<Cut> Cuts = {};
  /// The most trips that a value is followed back through.
  uint32_t Depth = 0;
  /// Whether every node is followed back, and not only the state and samples.
  bool Refines = false;
  std::vector<Quadratic> Quadratics = {};
};

/// The invariant for one piece of the inputs that no trip changes.
struct Region {
  /// For the Current of each state, and the Copy of each sample.
  Extents Claimed = {};
  /// By loop.
  std::vector<Tactics> Hints = {};
};

struct Proof {
  /// By loop.
  std::vector<Plan> Plans = {};
  std::vector<Cut> Cuts = {};
  /// By piece.
  std::vector<Region> Regions = {};
  /// The outputs that are bounded region by region.
  std::vector<uint32_t> Regional = {};
  /// Following back ends once no more than this share is left to gain.
  double Gap = 0;
  /// A node that does not depend on the state counts as linear if it leaves its
  /// plane by less than this share of its range.
  double Flatness = 0;
  /// Such a node counts as a constant, and gets no symbol, if its form is a
  /// range that is narrower than this share of its magnitude.
  double Constancy = 0;
};

} // namespace roundoff::loop

#endif
