// Each rule of the induction, with an invariant that it just proves and one
// that is false.

#include "loop/Induction.h"
#include "Loops.h"
#include "Runs.h"

using namespace roundoff;
using namespace roundoff::loop;
using namespace roundoff::sketch;

namespace {

constexpr Type Wide = Type::floating(Binary64);

Extent around(double Size, double Error) {
  return {Interval::symmetric(Size), Interval::symmetric(Size + Error),
          Interval::symmetric(Error)};
}

Extent counted(double Most) { return {{0, Most}, {0, Most}, Interval()}; }

/// A proof with one region. Its extents are for each loop's state, and then its
/// samples.
struct Attempt {
  Attempt(Program Given, const std::vector<Extent> &Claims)
      : P(std::move(Given)) {
    auto Next = Claims.begin();
    Region R = {{}, std::vector<Tactics>(P.Loops.size())};
    for (const Loop &L : P.Loops) {
      for (const Loop::Carried &Each : L.State)
        R.Claimed[Each.Current] = *Next++;
      for (const Loop::Sample &Each : L.Samples)
        R.Claimed[Each.Copy] = *Next++;
    }
    Evidence = {std::vector<Plan>(P.Loops.size()), {}, {R}};
    Evidence.Flatness = 0.1;
  }

  Tactics &hint() { return Evidence.Regions[0].Hints[0]; }
  Extent &claim(size_t Index) {
    return Evidence.Regions[0].Claimed.at(P.Loops[0].State[Index].Current);
  }
  std::string defect() const {
    UpwardScope Upward;
    EXPECT_EQ(findDefect(P), std::nullopt);
    return summarize(P, Evidence, ampleHints()).Defect.value_or("");
  }

  Program P;
  loop::Proof Evidence;
};

const std::string NotKept = "a trip does not keep the invariant";

Program halving(const char *First) {
  LoopSketch S;
  Value X = S.state("x", S.constant(First));
  S.repeatAtWill();
  S.carry(X, X * "0.5" + S.fresh("-1", "1"));
  return S.finish(S.last(X));
}

TEST(Induction, NeedsTheStartTheStepAndTheSamples) {
  const Extent Room = around(2.5, 1e-6);
  EXPECT_EQ(Attempt(halving("0"), {Room, Room}).defect(), "");
  EXPECT_EQ(Attempt(halving("3"), {Room, Room}).defect(),
            "the invariant does not hold when its loop is entered");
  EXPECT_EQ(Attempt(halving("0"), {around(1.99, 1e-6), Room}).defect(),
            NotKept);
  EXPECT_EQ(Attempt(halving("0"), {around(2.5, 1e-7), Room}).defect(), NotKept);
  EXPECT_EQ(Attempt(halving("0"), {Room, around(1.9, 1e-6)}).defect(),
            "a value that a loop hands on may leave its extent");
}

TEST(Induction, RejectsAnExtentThatHoldsNoValue) {
  const Extent Room = around(2.5, 1e-6);
  for (Extent Void :
       {Extent{{0, 1}, {2, 3}, {0, 3}}, Extent{{0, 1}, {0, 1}, {2, 3}},
        Extent{Interval(0.1), Interval(0.1), Interval()}, Extent(),
        Extent::entire()})
    EXPECT_EQ(Attempt(halving("0"), {Room, Void}).defect(),
              "an extent is empty, is not finite, or is of no state or sample");
}

TEST(Induction, CutsRegionsOnlyOnWhatNoTripChanges) {
  const Extent Room = around(2.5, 1e-6);
  Attempt Try(halving("0"), {Room, Room});
  Try.Evidence.Regions.push_back(Try.Evidence.Regions[0]);
  EXPECT_EQ(Try.defect(), "the regions are not one for each piece");
  Try.Evidence.Cuts = {{0, Try.P.Loops[0].Fresh[1], 0}};
  EXPECT_EQ(Try.defect(),
            "regions are cut on an input that changes between trips");
}

/// Its impulse response is 1, 1, 1/2, 0, -1/4 and so on, of total size 10/3.
Program resonator(const std::function<Value(Value)> &Limit) {
  LoopSketch S(Wide);
  Value A = S.state("a"), B = S.state("b");
  S.repeatAtWill();
  S.carry(A, Limit(A - B * "0.5" + S.fresh("-1", "1")));
  S.carry(B, A);
  return S.finish(S.last(A));
}

TEST(Recurrence, ReachesThePeakGainAndNoLess) {
  for (double Size : {3.33, 3.34})
    for (uint32_t Depth : {0, 1, 5, 40}) {
      const Extent Claim = around(Size, 1e-13);
      Attempt Try(resonator([](Value X) { return X; }), {Claim, Claim, Claim});
      Try.hint().Depth = Depth;
      EXPECT_EQ(Try.defect(), Size > 10.0 / 3 && Depth > 1 ? "" : NotKept);
    }
}

TEST(Recurrence, CountsTheEarlyTripsToo) {
  LoopSketch S(Wide);
  Value A = S.state("a"), B = S.state("b", S.constant("1"));
  S.repeatAtWill();
  S.carry(A, B * "4");
  S.carry(B, S.constant("0"));
  Program P = S.finish(S.last(A));
  for (double Size : {3.9, 4.0}) {
    Attempt Try(P, {around(Size, 0), around(1, 0), around(4, 0)});
    Try.hint().Depth = 9;
    EXPECT_EQ(Try.defect(), Size == 4 ? "" : NotKept);
  }
}

TEST(Recurrence, AddsUpAsManyStridesAsACounterAllows) {
  LoopSketch S(Wide);
  Value Sum = S.state("sum");
  S.repeat("0", "1000");
  S.carry(Sum, Sum + S.fresh("-1", "1"));
  Program P = S.finish(S.last(Sum));
  for (double Size : {999.0, 1001.0})
    for (double Error : {1e-11, 1e-10}) {
      const Extent Claim = around(Size, Error);
      EXPECT_EQ(Attempt(P, {Claim, counted(1000), Claim}).defect(),
                Size > 1000 && Error == 1e-10 ? "" : NotKept);
    }
  const Extent Claim = around(1001, 1e-10);
  EXPECT_EQ(Attempt(P, {Claim, counted(999), Claim}).defect(), NotKept);
}

TEST(Recurrence, TakesNoCountFromACounterThatWraps) {
  LoopSketch S(Wide);
  Value Sum = S.state("sum");
  Value I =
      S.state("i", Sum.with(S.Nodes.constant(0, Type::integer(8, false))));
  S.repeatWhile(choose(I > "9", S.fresh("0", "1", Type::boolean()), "1"));
  S.carry(I, I + "1");
  S.carry(Sum, Sum + "1");
  const Extent Claim = around(1000, 1e-6);
  EXPECT_EQ(
      Attempt(S.finish(S.last(Sum)), {Claim, counted(255), Claim}).defect(),
      NotKept);
}

TEST(Recurrence, CompoundsAnErrorThatASlopeMagnifies) {
  LoopSketch S(Wide);
  Value X = S.state("x");
  S.repeat("0", "100");
  S.carry(X, clamp(X * "1.0625" + S.fresh("-1", "1"), "-3", "3"));
  Program P = S.finish(S.last(X));
  // An early error of 2^-52 can grow 400-fold while the clamp is idle.
  for (double Error : {1e-13, 1e-10}) {
    const Extent Claim = around(3, Error);
    EXPECT_EQ(Attempt(P, {Claim, counted(100), Claim}).defect(),
              Error == 1e-10 ? "" : NotKept);
  }
}

TEST(LinearTrip, ProvesTheSameLimitWhateverCountsAsAConstant) {
  for (double Constancy : {-1.0, 0.0, 0x1p-40, 1e300})
    for (double Size : {3.33, 3.34}) {
      const Extent Claim = around(Size, 1e-13);
      Attempt Try(resonator([](Value X) { return X; }), {Claim, Claim, Claim});
      Try.hint().Depth = 40;
      Try.Evidence.Constancy = Constancy;
      EXPECT_EQ(Try.defect(), Size > 10.0 / 3 ? "" : NotKept);
    }
}

/// Takes the state and a term of [0, 1].
using Update = std::function<Value(Value, Value)>;

/// At most 100 trips from \p Start, whose values stay in \p Range.
Attempt summing(const char *Start, Interval Range, const Update &Next) {
  LoopSketch S;
  Value Sum = S.state("sum", S.constant(Start));
  S.repeat("0", "100");
  S.carry(Sum, Next(Sum, S.fresh("0", "1")));
  const Extent Claim = {Range, Range, Interval::symmetric(1)};
  return Attempt(S.finish(S.last(Sum)), {Claim, counted(100), Claim});
}

/// The rule alone, with the claims taken for granted.
RelativeForm relativeErrorOf(const Attempt &Try) {
  UpwardScope Upward;
  Step Next(Try.P, 0, {}, ampleHints(), false);
  WorkLimit Work(MaxInductionWork);
  Consequence Found;
  Found.First = Next.forward(Try.Evidence.Regions[0].Claimed, {}, Work).First;
  Found.IsPaired = {true};
  Found.Trips = 100;
  return Next.accumulate(0, Found, Try.Evidence.Regions[0].Claimed, {}, Work);
}

TEST(Accumulation, ComesNearTheErrorOfASumThatStallsWithEitherSign) {
  const Interval Above(0, 102), Below = -Above;
  const std::tuple<const char *, Interval, Update> Sums[] = {
      {"1", Above, [](Value X, Value T) { return X + T; }},
      {"1", Above, [](Value X, Value T) { return T - -X; }},
      {"-1", Below, [](Value X, Value T) { return X - T; }},
      {"-1", Below, [](Value X, Value T) { return -T + X; }},
      {"-1", Below, [](Value X, Value T) { return -(T - X); }},
      {"-1", Below,
       [](Value X, Value T) { return choose(T < "0.5", X - T, X); }},
      // Its start is rounded too, to -1.
      {"-1.00000005", Below, [](Value X, Value T) { return X - T; }}};
  for (const auto &[Start, Range, Next] : Sums) {
    Attempt Try = summing(Start, Range, Next);
    const Loop &L = Try.P.Loops[0];
    // Half an ulp is lost in each trip.
    auto Drive = [&](NodeId Id, size_t) {
      return Id == L.Fresh[0] ? 0x1p-24 : 1;
    };
    Extent Seen = Simulation(Try.P, Drive, 101).Seen.at(L.Samples[0].Copy);
    auto [Rho, Eta] = relativeErrorOf(Try);
    double Bound = Rho * Seen.Ideal.mag() + Eta;
    EXPECT_GE(Bound, Seen.Error.mag() + 0.99 * 0x1p-24) << Start;
    EXPECT_LE(Bound, 1.02 * Seen.Error.mag()) << Start;
  }
}

TEST(Accumulation, GivesNothingWhereAnErrorMayOutliveTheSum) {
  const std::tuple<const char *, Interval, Update> Others[] = {
      {"101", {0, 101}, [](Value X, Value T) { return X - T; }},
      {"101", {0, 101}, [](Value X, Value T) { return -(T - X); }},
      {"-101", {-101, 0}, [](Value X, Value T) { return X + T; }},
      {"-101", {-101, 0}, [](Value X, Value T) { return T - -X; }},
      {"101", {0, 202}, [](Value X, Value T) { return X + (T - "0.5"); }},
      {"-101", {-202, 0}, [](Value X, Value T) { return X + (T - "0.5"); }},
      {"-50", {-50, 51}, [](Value X, Value T) { return X + T; }},
      {"50", {-51, 50}, [](Value X, Value T) { return X - T; }},
      // A term or a guard that reads the sum may magnify its error.
      {"1", {0, 102}, [](Value X, Value T) { return X + X * T; }},
      {"1",
       {0, 102},
       [](Value X, Value T) { return choose(X < "50", X + T, X); }},
      {"1", {0, 102}, [](Value X, Value T) {
         return choose(T < "0.5", X, -X) + T;
       }}};
  for (const auto &[Start, Range, Next] : Others)
    EXPECT_EQ(relativeErrorOf(summing(Start, Range, Next)).Rho, Infinity)
        << Start << " in " << Range.lo() << " to " << Range.hi();
}

/// Turns its state by a quarter and halves it, or only halves it. The ideal
/// state reaches 4/3 along the first axis, and 2/3 along the second.
Attempt switching(double Size, const char *Factor = "0.5") {
  LoopSketch S(Wide);
  Value A = S.state("a"), B = S.state("b");
  Value Turns = S.fresh("0", "1", Type::boolean());
  S.repeatAtWill();
  S.carry(A, choose(Turns, -B, A) * Factor + S.fresh("-1", "1"));
  S.carry(B, choose(Turns, A, B) * Factor);
  const Extent Claim = around(Size, 1e-9);
  return Attempt(S.finish(S.last(A)), {Claim, Claim, Claim});
}

/// What the step makes of the first state's ideal range.
double laterWith(Attempt &Try, const Quadratic &Claim) {
  UpwardScope Upward;
  Try.hint().Quadratics = {Claim};
  WorkLimit Work(MaxInductionWork);
  return Step(Try.P, 0, {}, ampleHints(), false)
      .take(Try.Evidence.Regions[0].Claimed, {}, Try.hint(), Try.Evidence, Work)
      ->Later[0]
      .Ideal.mag();
}

/// The circle, with a weight for every node.
Quadratic circle(const Attempt &Try, double Decay, double Weight) {
  Quadratic Claim = {false, {0, 1}, {1, 0, 1}, Decay};
  for (NodeId Id = 0; Id < 3 * Try.P.Nodes.size(); ++Id)
    Claim.Weights[Id] = Weight;
  Claim.Switches = {{Try.P.Loops[0].Fresh[0], 0}};
  return Claim;
}

TEST(Ellipsoid, HoldsOnlyWhereItsMatrixIsPositiveInEachCase) {
  // It needs 1 - 1/4 / Decay - 1 / Weight > 0, and the true range is [-2, 2].
  Attempt Try = switching(100);
  EXPECT_NEAR(laterWith(Try, circle(Try, 0.5, 2.01)), 2.005, 1e-3);
  EXPECT_EQ(laterWith(Try, circle(Try, 0.5, 1.99)), 51);
  EXPECT_EQ(laterWith(Try, circle(Try, 0.49, 2.01)), 51);
  Quadratic Unweighted = circle(Try, 0.5, 2.01), Unswitched = Unweighted;
  Unweighted.Weights.clear();
  Unswitched.Switches.clear();
  EXPECT_EQ(laterWith(Try, Unweighted), 51);
  EXPECT_GE(laterWith(Try, Unswitched), 2);
}

TEST(Ellipsoid, NeedsACountUnlessItDecays) {
  Attempt Try = switching(100, "1");
  EXPECT_EQ(laterWith(Try, circle(Try, 1.1, 12)), 101);
}

TEST(Polytope, TakesItsLevelFromTheWorstFace) {
  Attempt Try = switching(100);
  Quadratic Claim = circle(Try, 0.5, 20);
  // The cases are "does not turn" and "turns".
  Claim.Faces = {{{1, 0}, {{{0, 0.5}}, {{1, -0.5}}}},
                 {{0, 1}, {{{1, 0.5}}, {{0, 0.5}}}}};
  EXPECT_NEAR(laterWith(Try, Claim), 2, 1e-9);
  // What a wrong sum leaves over is bounded by the ellipsoid.
  Claim.Faces[0].Sums[0][0].Times = 0.25;
  EXPECT_NEAR(laterWith(Try, Claim), (1 + std::sqrt(40.0) / 4) / 0.75, 1e-6);
  Claim.Faces[0].Sums[0][0] = {7, 0.5};
  EXPECT_NEAR(laterWith(Try, Claim), std::sqrt(40.0), 1e-6);
}

/// The ideal run stops at 1, and the machine's at 0.9.
Program tenths() {
  LoopSketch S;
  Value X = S.state("x");
  S.repeatWhile(X < "0.9000001");
  S.carry(X, X + "0.1");
  return S.finish(S.last(X));
}

TEST(Step, LetsTheSemanticsStopApartOnlyWithoutErrors) {
  const Extent Close = {{0, 1.1}, {0, 1.1}, Interval::symmetric(1e-5)};
  const Extent Free = {{0, 1.005}, {0, 1.005}, Interval::symmetric(1.1)};
  Attempt Try(tenths(), {Close, Close});
  EXPECT_EQ(Try.defect(), "a test may end a loop in one semantics only");
  Try.Evidence.Plans[0].Apart = true;
  EXPECT_EQ(Try.defect(), NotKept);
  Try.claim(0) = Free;
  EXPECT_EQ(Try.defect(), "a value that a loop hands on may leave its extent");
  Attempt Loose(tenths(), {Free, {{0.9, 1.1}, {0.9, 1.1}, {-0.11, 0.11}}});
  Loose.Evidence.Plans[0].Apart = true;
  EXPECT_EQ(Loose.defect(), "");
  Loose.Evidence.Plans[0].Residual = Loose.P.Loops[0].State[0].Current;
  EXPECT_EQ(Loose.defect(), "");
  Loose.Evidence.Regions[0].Claimed.rbegin()->second.Error = {-0.09, 0.09};
  EXPECT_EQ(Loose.defect(),
            "a value that a loop hands on may leave its extent");
}

TEST(Step, PairsNoSamplesAfterATestThatItIgnores) {
  LoopSketch S;
  Value X = S.state("x");
  S.repeatWhile(X < "1.5");
  S.carry(X, X * "0.5" + S.fresh("-1", "1"));
  Program P = S.finish(S.last(X));
  const Extent Room = around(2.5, 1e-6);
  for (double Error : {1e-3, 2.0}) {
    Attempt Try(P, {Room, around(2.6, Error)});
    Try.Evidence.Plans[0].Ignored = {P.Loops[0].Continues};
    EXPECT_EQ(Try.defect().empty(), Error == 2);
  }
}

TEST(Step, GivesAPartnerToASampleThatOnlyTheMachineTakes) {
  LoopSketch S;
  // The machine's 0.1 is above the true one.
  Value Tenth = convert(S.constant("0.1"), Wide);
  S.L.Entered = (Tenth > "0.1000000001").Id;
  Value X = S.state("x", S.constant("50"));
  S.repeatAtWill();
  Program P = S.finish(S.last(X));
  const Extent Held = {{50, 50}, {50, 50}, Interval()};
  for (double Ideal : {0.0, 50.0}) {
    Attempt Try(P, {Held, {{0, Ideal}, {0, 50}, Interval()}});
    Try.Evidence.Plans[0].Apart = true;
    EXPECT_EQ(Try.defect().empty(), Ideal == 50);
  }
}

TEST(Step, AllowsNoResidualWhereTripsReadOtherInputs) {
  const Extent Free = {{-3, 3}, {-3, 3}, {-6, 6}};
  Attempt Try(halving("0"), {Free, Free});
  Try.Evidence.Plans[0] = {{}, true, Try.P.Loops[0].Continues};
  EXPECT_EQ(Try.defect(), "a residual does not fit its loop");
}

/// One loop fills an array with tenths of [-10, 10]. The next one reads an
/// element in each trip, and keeps its difference from the one before.
Attempt differences(const Extent &Claim) {
  LoopSketch S;
  Value Stored = S.fresh("-10", "10") * "0.1";
  S.repeatAtWill();
  Value Element = S.last(Stored);
  S.nextLoop();
  S.L.Fresh.push_back(Element.Id);
  Value Before = S.state("before"), Change = S.state("change");
  S.repeatWhile(Element < "2");
  S.carry(Before, Element);
  S.carry(Change, Element - Before);
  const Extent One = around(1.001, 1e-6);
  Attempt Try(S.finish(S.last(Change)), {One, One, Claim, Claim});
  Try.Evidence.Regions[0].Hints[1].Depth = 9;
  return Try;
}

TEST(Step, TakesARenewedSampleAnewInEachTrip) {
  // If all trips read one value, it would cancel, and so would its error.
  EXPECT_EQ(differences(around(2.01, 2.2e-6)).defect(), "");
  EXPECT_EQ(differences(around(1.99, 2.2e-6)).defect(), NotKept);
  EXPECT_EQ(differences(around(2.01, 1.9e-6)).defect(), NotKept);

  Attempt Try = differences({{-3, 3}, {-3, 3}, {-6, 6}});
  const Loop &Reader = Try.P.Loops[1];
  Try.Evidence.Plans[1] = {{}, true, Reader.Continues};
  EXPECT_EQ(Try.defect(), "a residual does not fit its loop");
  Try.Evidence.Plans[1].Residual = NoNode;
  Try.Evidence.Regions.push_back(Try.Evidence.Regions[0]);
  Try.Evidence.Cuts = {{0, Reader.Fresh[0], 0}};
  EXPECT_EQ(Try.defect(),
            "regions are cut on an input that changes between trips");
}

TEST(Step, FindsAFaultThatReachesNoState) {
  LoopSketch S;
  Value X = S.state("x");
  S.repeatWhile(S.constant("1") / S.fresh("-1", "1") > "0");
  const Extent Room = around(1, 0);
  EXPECT_EQ(Attempt(S.finish(S.last(X)), {Room, Room}).defect(),
            "an operation in a loop may leave its domain or overflow");
}

} // namespace
