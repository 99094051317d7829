// The step of the induction for one loop. If all trips so far have kept to the
// claimed extents, this is what holds of the next. Needs an UpwardScope.

#ifndef ROUNDOFF_LOOP_STEP_H
#define ROUNDOFF_LOOP_STEP_H

#include "loop/Recurrence.h"

namespace roundoff::loop {

struct Consequence {
  /// For each state, in the first trip and in any other; and for each sample.
  /// They are empty where there is no such value.
  std::vector<Extent> First, Later, Samples;
  /// A node of the program that may have no value. Nothing else then counts.
  NodeId Fault = NoNode;
  /// A test that is a guard although the semantics are to keep in step, and
  /// that may send them different ways. Nothing else then counts.
  NodeId Unstable = NoNode;
  /// By sample, whether both semantics take it in the same trip.
  std::vector<bool> IsPaired;
  /// The most trips before any one.
  double Trips = Infinity;
};

class Step {
public:
  /// The nodes that \p Own names must exist.
  Step(const Program &P, LoopId Id, const Plan &Own, const Hints &Given,
       bool IsStable);

  /// Nothing if a hint is ill-formed or no work is left. \p Claimed has every
  /// state and sample of the program.
  std::optional<Consequence> take(const Extents &Claimed, const Piece &Within,
                                  const Tactics &Hint, const Proof &Whole,
                                  WorkLimit &Work);

  /// Holds the error of a sample that is a sum of terms of one sign, and is
  /// infinite for any other. \p Found must have shown that \p Claimed holds.
  RelativeForm accumulate(size_t Sample, const Consequence &Found,
                          Extents Claimed, const Piece &Within,
                          WorkLimit &Work);

  // The rest is for the search.

  /// The forward pass alone, on one piece. It gives no samples.
  Consequence forward(const Extents &Claimed, const Piece &Within,
                      WorkLimit &Work, bool FromOneValue = false);
  size_t sampleCount() const { return SampleAt.size(); }
  const Trip &trip() const { return Body; }
  const std::vector<bool> &stateNodes() const { return IsState; }
  std::vector<Variable> variables(const Consequence &Found,
                                  bool OfErrors) const;
  /// The most trips before any one, by the forms of the ideal values.
  double countTrips(const LinearTrip &Forms,
                    const std::vector<Variable> &State) const;
  NodeId placeOfSample(size_t Index) const {
    return Body.place(SampleAt[Index].first, SampleAt[Index].second);
  }

private:
  enum : size_t { Entry, Deciding, Advance, FirstExit };

  /// Apart, each range must hold by itself, so both may start from one value.
  std::vector<NodeId> alike() const {
    return Own.Apart ? Currents : std::vector<NodeId>();
  }
  std::vector<Guarded> makeGroups(const Program &P);
  void gather(Consequence &Found, std::vector<std::vector<Extent>> &AtExits,
              std::vector<bool> &Together) const;
  std::vector<Fact> followBack(Consequence &Found, bool OfErrors, bool Refines,
                               const Tactics &Hint, const Proof &Whole,
                               WorkLimit &Work) const;
  void confine(Consequence &Found, size_t Group,
               const std::vector<Extent> &AtExit, Extents Known,
               const Piece &Within, const Proof &Whole, WorkLimit &Work);

  const Loop &L;
  Plan Own;
  std::vector<NodeId> Currents;
  std::vector<Test> Continuing;
  /// The group of each sample, and its index there.
  std::vector<std::pair<size_t, size_t>> SampleAt;
  std::vector<Guarded> Groups;
  Trip Body;
  std::vector<bool> IsState;
};

} // namespace roundoff::loop

#endif
