// Holds a real maths library's exact functions against their programs, bit for
// bit but for the sign of a zero.

#include "Checks.h"
#include "LibmSamples.h"

#include "nlexpr/build/Recipes.h"

#include <iostream>

namespace roundoff {
namespace {

/// Nothing if the program has no value there, or one too long to evaluate.
std::optional<bool> isPermitted(const Program &P, Evaluator &Eval,
                                const LibmCall &Call) {
  for (InputId Id = 0; Id < Call.Operands.size(); ++Id)
    Eval.setInput(Id, fromWide(Call.Operands[Id]).Number.toRational());
  for (bool Fused : {false, true}) {
    Eval.runMachine([&](NodeId) { return MachineChoice{Fused, Call.Mode}; });
    const MachineValue &Result = Eval.machine(P.Outputs[0].Value);
    const MachineValue &Whole = Eval.machine(P.Outputs[1].Value);
    if (Result.Failure != Fault::None || Whole.Failure != Fault::None)
      return std::nullopt;
    if (Result.Number == fromWide(Call.Result).Number &&
        Whole.Number == fromWide(Call.Whole).Number)
      return true;
  }
  return false;
}

void checkExactFunction(const LibmRun &Run, LibmCall Form, const Program &P,
                        Tally &Counts) {
  LibmSampler Sampler(Form.In, 0);
  std::vector<LibmCall> Calls(Run.Samples, Form);
  for (LibmCall &Call : Calls) {
    Call.Operands =
        Form.Name == "fma" ? Sampler.forFma() : Sampler.forDivision();
    if (Form.Mode != Direction::Nearest)
      Call.Mode = Sampler.anyDirected();
  }
  runProbe(Run.Probe, Calls);
  Evaluator Eval(P, {P.Outputs[0].Value, P.Outputs[1].Value});
  size_t Compared = 0;
  for (const LibmCall &Call : Calls) {
    std::optional<bool> Agrees = isPermitted(P, Eval, Call);
    Compared += Agrees.has_value();
    if (Agrees == false) {
      ++Counts["faults"];
      std::cout << "FAULT " << showCall(Call) << "\n";
      return;
    }
  }
  Counts["exact"] += Compared;
  if (4 * Compared < Calls.size()) {
    ++Counts["faults"];
    std::cout << "FAULT too few results of " << Form.Name << " were compared\n";
  }
}

} // namespace

std::optional<Program> exactProgram(std::string_view Name, Libm Library,
                                    Format In, bool IsDirected, bool Flushes) {
  Type T = Type::floating(In);
  Builder B;
  B.flushing().ByMode = Flushes;
  B.setAnyDirection(IsDirected);
  NodeId X = B.input({"x", T}), Y = B.input({"y", T}), Z = B.input({"z", T});
  auto Truncated = [&](NodeId Top, NodeId Bottom) {
    NodeId Whole = B.binary(Op::Quotient, Top, Bottom);
    return B.binary(Op::Residue, Top, B.exactProduct(Whole, Bottom));
  };
  Decomposition Parts = {NoNode, B.constant(0, T)};
  if (Name == "fma") {
    if (std::optional<Fusion> How = fusionOf(Library, In))
      Parts.Rest = B.fma(X, Y, Z, *How);
  } else if (Name == "ldexp" || Name == "scalbn") {
    Parts.Rest = B.binary(Op::Mul, X, Y);
  } else if (Name == "frexp") {
    Parts = splitByExponent(B, X);
  } else if (Name == "remquo") {
    if (hasSoundRemquo(Library)) {
      Parts = splitByDivisor(B, X, Y);
      Parts.Whole = Truncated(Parts.Whole, B.constant(8, T));
    }
  } else {
    Parts.Rest = Name == "sqrt"   ? B.unary(Op::Sqrt, X)
                 : Name == "fmod" ? Truncated(X, Y)
                                  : splitByDivisor(B, X, Y).Rest;
  }
  if (Parts.Rest == NoNode)
    return std::nullopt;
  B.program().Outputs = {{"result", name(T), Parts.Rest},
                         {"whole", name(T), Parts.Whole}};
  return Flushes ? finishFlushed(std::move(B), Name, X, Y) : B.program();
}

void checkExactFunctions(const LibmRun &Run, Format In, Tally &Counts) {
  for (std::string_view Name :
       {"sqrt", "fma", "fmod", "remainder", "remquo", "frexp"})
    for (Direction Mode : {Direction::Nearest, Direction::Up}) {
      bool IsDirected = Mode != Direction::Nearest;
      // newlib has no fesetround for these processors.
      if (IsDirected && Run.Library == Libm::Newlib)
        continue;
      if (std::optional<Program> P =
              exactProgram(Name, Run.Library, In, IsDirected, false))
        checkExactFunction(Run, {Name, In, Mode}, *P, Counts);
    }
}

} // namespace roundoff
