#include "Loops.h"
#include "certificate/Checker.h"
#include "search/Analyze.h"

#include <gtest/gtest.h>

using namespace roundoff;
using namespace roundoff::sketch;

namespace {

/// Infinite if there is none. The checker must accept it.
double loopBound(const Program &P) {
  EXPECT_EQ(findDefect(P), std::nullopt);
  Verdict V = analyze(P, {});
  EXPECT_EQ(findFalseClaim(P, V), std::nullopt);
  if (V.Reason)
    return Infinity;
  return *V.Outputs[0].Bounds[Measure::Absolute];
}

std::string loopRefusal(const Program &P) {
  Verdict V = analyze(P, {});
  EXPECT_EQ(V.Kind, Status::Unbounded);
  return V.Reason ? V.Reason->Message : "";
}

TEST(Loops, SumTheRoundingsOfAFirstOrderFilter) {
  LoopSketch S;
  Value X = S.fresh("-100", "100"), Level = S.state("level");
  S.repeatAtWill();
  S.carry(Level, Level + (X - Level) * "0.125");
  // Half an ulp of 100, and an eighth of that of 200, fade by an eighth a trip.
  double PeakGain = 8 * (0x1p-18 + 0x1p-17 / 8);
  double Bound = loopBound(S.finish(S.last(Level)));
  EXPECT_GE(Bound, PeakGain);
  EXPECT_LE(Bound, 1.02 * PeakGain);
}

TEST(Loops, ComeNearThePeakGainOfAResonator) {
  LoopSketch S;
  Value Y = section(S, S.fresh("-1", "1"), {"1", "0", "0", "-1.875", "0.9375"});
  S.repeatAtWill();
  Program P = S.finish(S.last(Y));
  double PeakGain = 0;
  for (double Now = 1, Before = 0; std::abs(Now) + std::abs(Before) > 1e-12;) {
    PeakGain += std::abs(Now);
    Before = std::exchange(Now, 1.875 * Now - 0.9375 * Before);
  }
  Interval Range = analyze(P, {}).Outputs.at(0).Range;
  EXPECT_GE(Range.hi(), PeakGain);
  EXPECT_LE(Range.hi(), 1.01 * PeakGain);
}

TEST(Loops, FeedBackThroughALongDelayLine) {
  LoopSketch S;
  Value X = S.fresh("-1", "1");
  std::vector<Value> Line;
  Line.reserve(100);
  for (int K = 0; K < 100; ++K)
    Line.push_back(S.state(("z" + std::to_string(K)).c_str()));
  S.repeatAtWill();
  S.carry(Line[0], X + Line.back() * "0.25");
  for (size_t K = 1; K < Line.size(); ++K)
    S.carry(Line[K], Line[K - 1]);
  // Half an ulp of 4/3 comes back a quarter as large.
  double PeakGain = 0x1p-24 * 4 / 3;
  double Bound = loopBound(S.finish(S.last(Line[0])));
  EXPECT_GE(Bound, PeakGain);
  EXPECT_LE(Bound, 1.02 * PeakGain);
}

TEST(Loops, BoundACascade) {
  LoopSketch S;
  Value Y = S.fresh("-1", "1");
  Y = section(S, Y, {"0.018", "0.036", "0.018", "-1.46", "0.54"});
  Y = section(S, Y, {"0.02", "0.04", "0.02", "-1.56", "0.64"});
  Y = section(S, Y, {"0.023", "0.046", "0.023", "-1.76", "0.85"});
  S.repeatAtWill();
  EXPECT_LT(loopBound(S.finish(S.last(Y))), 9.5e-5);
}

TEST(Loops, PartAGainThatIsKnownByItsRange) {
  LoopSketch S;
  Value Gain = S.parameter("0.01", "0.5"), X = S.fresh("-1", "1");
  Value Level = S.state("level");
  S.repeatAtWill();
  S.carry(Level, Level + Gain * (X - Level));
  EXPECT_LT(loopBound(S.finish(S.last(Level))), 8e-6);
}

TEST(Loops, FindALyapunovFunctionAcrossClamps) {
  LoopSketch S;
  Value Speed = S.state("speed"), Sum = S.state("sum");
  Value Off = S.fresh("-10", "10") - Speed;
  Value Next = clamp(Sum * "0.99" + Off * "0.05", "-12", "12");
  Value Drive = clamp(Off * "0.8" + Next, "-12", "12");
  S.repeatAtWill();
  S.carry(Sum, Next);
  S.carry(Speed, Speed + (Drive - Speed) * "0.1");
  EXPECT_LT(loopBound(S.finish(S.last(Speed))), 1e-4);
}

TEST(Loops, BoundAFilterThatMayRest) {
  LoopSketch S;
  Value Y1 = S.state("y1"), Y2 = S.state("y2");
  Value Y = S.fresh("-1", "1") * "0.02" + Y1 * "1.8" - Y2 * "0.82";
  Value Runs = S.fresh("0", "1", Type::boolean());
  S.repeatAtWill();
  S.carry(Y1, choose(Runs, Y, Y1));
  S.carry(Y2, choose(Runs, Y1, Y2));
  EXPECT_LT(loopBound(S.finish(S.last(Y1))), 1e-4);
}

TEST(Loops, BoundAMildlyNonLinearPlant) {
  LoopSketch S(Type::floating(Binary64));
  Value Angle = S.state("angle"), Rate = S.state("rate");
  Value Force =
      S.fresh("-0.1", "0.1") - Rate * "2" - call(Function::Sin, Angle) * "9.81";
  Value Next = Rate + Force * "0.01";
  S.repeatAtWill();
  S.carry(Rate, Next);
  S.carry(Angle, Angle + Next * "0.01");
  EXPECT_LT(loopBound(S.finish(S.last(Angle))), 1e-15);
}

TEST(Loops, BoundASumByItsCount) {
  LoopSketch S(Type::floating(Binary64));
  Value Sum = S.state("sum");
  S.repeat("0", "100000000");
  S.carry(Sum, Sum + S.fresh("-1", "1") * S.fresh("-1", "1"));
  Program P = S.finish(S.last(Sum));
  EXPECT_NEAR(loopBound(P), 1e8 * 0x1p-27, 0.01);
  EXPECT_EQ(analyze(P, {}).Growth.at(0).Message,
            "the error of 'sum' may build up in this loop, by up to 7.46e-09 "
            "in each of at most 100000000 trips");
}

TEST(Loops, KeepTheCountOfAMean) {
  LoopSketch S;
  Value Sum = S.state("sum"), N = S.repeat("1", "10000");
  S.carry(Sum, Sum + S.fresh("0", "1"));
  Value Total = S.last(Sum);
  EXPECT_LT(loopBound(S.finish(Total / convert(N, LoopFloat))), 1.5e-3);
}

TEST(Loops, CancelTheRoundingsOfACompensatedSum) {
  LoopSketch S;
  Value Sum = S.state("sum"), Lost = S.state("lost");
  S.repeat("0", "1000000");
  Value Y = S.fresh("-1", "1") - Lost, Next = Sum + Y;
  S.carry(Lost, (Next - Sum) - Y);
  S.carry(Sum, Next);
  // The plain sum has 31250.
  EXPECT_LT(loopBound(S.finish(S.last(Sum))), 0.5);
}

TEST(Loops, BoundAClampedIntegratorByItsCount) {
  LoopSketch S;
  Value Sum = S.state("sum");
  S.repeat("0", "100000");
  S.carry(Sum, clamp(Sum + S.fresh("-1", "1") * "0.25", "-3", "3"));
  EXPECT_NEAR(loopBound(S.finish(S.last(Sum))), 1e5 * 0x1p-23, 1e-3);
}

TEST(Loops, BoundAnOscillatorByItsCount) {
  LoopSketch S(Type::floating(Binary64));
  Value X = S.state("x", S.constant("1")), Y = S.state("y");
  S.repeat("0", "10000000");
  S.carry(X, X * "0.96" - Y * "0.28");
  S.carry(Y, X * "0.28" + Y * "0.96");
  EXPECT_LT(loopBound(S.finish(S.last(X))), 1e-7);
}

TEST(Loops, ConfineAnIterationByItsExit) {
  LoopSketch S(Type::floating(Binary64));
  Value A = S.parameter("1", "100"), X = S.state("x", A);
  S.repeatWhile(apply(Op::Abs, X * X - A) > A * "1e-12");
  S.carry(X, (X + A / X) * "0.5");
  double Bound = loopBound(S.finish(S.last(X)));
  EXPECT_GT(Bound, 5e-12);
  EXPECT_LT(Bound, 2e-11);
}

TEST(Loops, KeepTheRelativeErrorOfASumOfSquares) {
  for (bool Falls : {false, true}) {
    LoopSketch S;
    Value Sum = S.state("sum"), X = S.fresh("-1", "1");
    S.repeat("0", "10000");
    S.carry(Sum, Falls ? Sum - X * X : Sum + X * X);
    Value Total = S.last(Sum);
    // The root of the sum's absolute error is 2.2.
    double Bound = loopBound(S.finish(apply(Op::Sqrt, Falls ? -Total : Total)));
    EXPECT_GT(Bound, 0.02);
    EXPECT_LT(Bound, 0.1);
  }
}

TEST(Loops, BoundAWrappedPhaseOverStableRunsToo) {
  LoopSketch S;
  Value Phase = S.state("phase");
  S.repeat("0", "100000");
  Value Next = Phase + "0.0123";
  S.carry(Phase, choose(Next > "6.25", Next - "6.25", Next));
  Program P = S.finish(S.last(Phase));
  Verdict All = analyze(P, {});
  EXPECT_EQ(findFalseClaim(P, All), std::nullopt);
  EXPECT_GE(All.Outputs.at(0).Bounds[Measure::Absolute], 6.2);
  ASSERT_TRUE(All.Outputs[0].Other);
  EXPECT_LT(All.Outputs[0].Other->Bound, 0.1);

  P.StableBranches = true;
  EXPECT_LT(loopBound(P), 0.1);
  Verdict Passed = analyze(P, {});
  Passed.Invariant = Passed.StableInvariant;
  EXPECT_NE(findFalseClaim(P, Passed), std::nullopt);
}

TEST(Loops, KeepWhatHoldsUnderAGuardOutOfTheOtherArm) {
  LoopSketch S;
  Value A = S.state("a"), B = S.state("b"), Y = S.state("y");
  Value U = S.fresh("-100", "100"), V = S.fresh("1", "2");
  S.repeatAtWill();
  Value Low = U < "0", Then = (A + B + fusable(U * V)) * "0.5";
  S.carry(Y, choose(Low, Then, A + B + fusable(U * V)));
  S.carry(B, B * "0.5" + A);
  S.carry(A, A * "0.5" + V * "0.01");
  EXPECT_TRUE(analyze(S.finish(S.last(Y)), {})
                  .Outputs.at(0)
                  .Range.contains(Interval(-100, 200)));
}

Program secondOrder(const char *A1, const char *A2) {
  LoopSketch S;
  Value A = S.state("a"), B = S.state("b");
  S.repeatAtWill();
  S.carry(A, A * A1 - B * A2 + S.fresh("-1", "1"));
  S.carry(B, A);
  return S.finish(S.last(A));
}

TEST(Loops, SayWhatGrowsAndHowFast) {
  EXPECT_EQ(loopRefusal(secondOrder("1.9", "1.001")),
            "'a' may grow without limit, by a factor of 1.0005 in each trip; "
            "the loop is unstable even without rounding");
  EXPECT_EQ(loopRefusal(secondOrder("1", "0")),
            "'a' may grow without limit, by up to 1 in each trip; limit the "
            "number of trips with a range, or let it decay");
  EXPECT_EQ(loopRefusal(secondOrder("1.9", "0.99999999")).substr(0, 50),
            "rounding its coefficients makes this loop unstable");
}

TEST(Loops, CallNoLoopUnstableByItsSlopesAtTheStart) {
  LoopSketch S;
  Value X = S.state("x", S.parameter("-1.5", "0.6"));
  Value Y = S.state("y", S.parameter("-1.5", "0.6"));
  S.repeatAtWill();
  S.carry(X, X + (Y * Y - X) * "0.01");
  S.carry(Y, Y + (X * X * "3" - Y * "2") * "0.01");
  EXPECT_EQ(loopRefusal(S.finish(S.last(X))).substr(0, 18),
            "no range was found");
}

TEST(Loops, AskForNoRangeOfTheirOwnState) {
  LoopSketch S;
  Value Sum = S.state("sum"), Time = S.state("time");
  // The machine's clock stalls at 2^24.
  S.repeatWhile(Time < S.parameter("0", "3e7"));
  S.carry(Time, Time + "1");
  S.carry(Sum, Sum + S.parameter("0", "1"));
  EXPECT_NE(loopRefusal(S.finish(S.last(Sum))), "");
}

TEST(Loops, ReportAFaultWhereItIs) {
  LoopSketch S;
  Value Level = S.state("level");
  S.repeatAtWill();
  S.carry(Level, Level * "0.5" + S.constant("1") / S.fresh("-1", "1"));
  EXPECT_EQ(loopRefusal(S.finish(S.last(Level))),
            "this division may divide by zero; its divisor lies in [-1, 1]");
}

} // namespace
