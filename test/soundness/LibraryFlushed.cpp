// Holds a real maths library, on a processor that flushes subnormals, against
// the machine range that the model gives each single call.

#include "Checks.h"
#include "LibmSamples.h"

#include "model/CellModel.h"
#include "nlexpr/build/FlushedLibrary.h"
#include "search/Tuning.h"

#include <cmath>
#include <iostream>

namespace roundoff {
namespace {

/// Nothing if the model gives the call no value.
std::optional<bool> isEnclosed(CellModel &Model, const LibmCall &Call) {
  const Tape &T = Model.tape();
  Cell Point = {T.box()};
  for (size_t Slot = 0; Slot < T.Inputs.size(); ++Slot)
    Point.Ranges[Slot] = Interval(double(Call.Operands[T.Inputs[Slot].Id]));
  if (!Model.evaluate(Point) || !Model[T.Outputs.back()].Machine.isZero())
    return std::nullopt;
  bool Holds = true;
  for (size_t K = 0; K + 1 < T.Outputs.size(); ++K) {
    const Enclosure &E = Model[T.Outputs[K]];
    if (E.isFaulty())
      return std::nullopt;
    Holds &= E.Machine.contains(double(K == 0 ? Call.Result : Call.Whole));
  }
  return Holds;
}

bool isAssumedAway(Libm Library, const LibmCall &Call) {
  std::optional<int> Decade = leastSafeDecade(Library, Call.Name, Call.In);
  auto IsTiny = [&](Wide Each) {
    Wide Least = std::pow(10.0, *Decade);
    return Each != 0 && -Least < Each && Each < Least;
  };
  auto [X, Y, Z] = Call.Operands;
  return Decade && (IsTiny(X) || IsTiny(Y) ||
                    (Call.Name == "fma" && (IsTiny(Z) || IsTiny(X * Y))));
}

/// Runs each of \p Points in each of the three modes.
void checkAt(const LibmRun &Run, LibmCall Form, const Program &P,
             const std::vector<LibmOperands> &Points, Tally &Counts) {
  std::vector<LibmCall> Calls;
  for (const LibmOperands &At : Points)
    for (short Flushes = 1; Flushes <= 3; ++Flushes) {
      Form.Operands = At;
      Form.Flushes = Flushes;
      if (!isAssumedAway(Run.Library, Form))
        Calls.push_back(Form);
    }
  runProbe(Run.Probe, Calls);

  UpwardScope Upward;
  std::vector<NodeId> Roots;
  Roots.reserve(P.Outputs.size());
  for (const Output &Out : P.Outputs)
    Roots.push_back(Out.Value);
  TapeMaker Tapes(P, chooseHints(P));
  Tape T = Tapes.forNodes(Roots);
  CellModel Model(T);
  size_t Compared = 0;
  for (const LibmCall &Call : Calls) {
    std::optional<bool> Holds = isEnclosed(Model, Call);
    Compared += Holds.has_value();
    if (Holds == false) {
      ++Counts["faults"];
      std::cout << "FAULT " << showCall(Call) << "\n";
      return;
    }
  }
  Counts["flushed"] += Compared;
  if (Compared == 0) {
    ++Counts["faults"];
    std::cout << "FAULT no flushed result of " << Form.Name
              << " was compared\n";
  }
}

void checkFlushedCall(const LibmRun &Run, Function Callee, Format In,
                      Tally &Counts) {
  LibmSampler Sampler(In, 0);
  for (Accuracy Figure : accuracyOf(Run.Library, Callee, In, false)) {
    Type T = Type::floating(In);
    Builder B;
    B.flushing().ByMode = true;
    NodeId X = B.input({"x", T}), Y = B.input({"y", T});
    NodeId Result =
        B.call(Callee, X, arity(Callee) == 2 ? Y : NoNode, Figure.Ulps);
    B.program().Outputs = {{"result", name(T), Result}};
    std::vector<LibmOperands> Points;
    for (size_t K = 0; K < Run.Samples; ++K) {
      LibmOperands At = Sampler.forFunction(Callee);
      At = K % 3 == 0 ? At : Sampler.nearUnderflow(At);
      if (std::fabs(double(At[arity(Callee) - 1])) <= Figure.Limit)
        Points.push_back(At);
    }
    checkAt(Run, {name(Callee), In},
            finishFlushed(std::move(B), name(Callee), X, Y), Points, Counts);
  }
}

} // namespace

Program finishFlushed(Builder Nodes, std::string_view Name, NodeId X,
                      NodeId Y) {
  NodeId Fails = failsByFlushing(Nodes, Name, X, Y);
  Fails = Fails == NoNode ? Nodes.boolean(false) : Fails;
  Nodes.program().Outputs.push_back({"fails", "bool", Fails});
  return std::move(Nodes).finish();
}

void checkFlushed(const LibmRun &Run, Format In, Tally &Counts) {
  for (unsigned Index = 0; Index < FunctionCount; ++Index)
    checkFlushedCall(Run, Function(Index), In, Counts);
  LibmSampler Sampler(In, 0);
  for (std::string_view Name : {"sqrt", "fma", "fmod", "remainder", "remquo",
                                "frexp", "ldexp", "scalbn"}) {
    std::optional<Program> P = exactProgram(Name, Run.Library, In, false, true);
    std::vector<LibmOperands> Points;
    for (size_t K = 0; P && K < Run.Samples; ++K) {
      LibmOperands At =
          Name == "fma" ? Sampler.forFma() : Sampler.forDivision();
      At = K % 3 == 0 ? At : Sampler.nearUnderflow(At);
      // The probe takes the exponent of this normal power of two.
      if (Name == "ldexp" || Name == "scalbn")
        At[1] = std::ldexp(1, int(K % (size_t(4) * In.Precision)) -
                                  2 * In.Precision);
      Points.push_back(At);
    }
    if (P)
      checkAt(Run, {Name, In}, *P, Points, Counts);
  }
}

} // namespace roundoff
