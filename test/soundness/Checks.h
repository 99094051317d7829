// The parts of the soundness test. Each prints the faults that it finds.

#ifndef ROUNDOFF_TEST_SOUNDNESS_CHECKS_H
#define ROUNDOFF_TEST_SOUNDNESS_CHECKS_H

#include "Audit.h"

#include "nlexpr/build/Builder.h"

namespace roundoff {

/// Analyses the tiny program of one seed, and tries its claims on many inputs
/// and permitted machines.
void checkTiny(uint64_t Seed, Tally &Counts);

struct LibmRun {
  Libm Library;
  /// For each function and figure.
  size_t Samples;
  /// The shell command that runs probe.c, as linked with the library.
  std::string Probe;
};

/// Holds a library against the accuracy assumed of it, and prints the largest
/// error that it finds for each figure.
void checkAccuracy(const LibmRun &Run, Format In, Tally &Counts);
void checkExactFunctions(const LibmRun &Run, Format In, Tally &Counts);
/// Holds it against the model of each call, on a processor that flushes.
void checkFlushed(const LibmRun &Run, Format In, Tally &Counts);
/// Adds a last output, which tells where the lowering gives the call no value.
Program finishFlushed(Builder Nodes, std::string_view Name, NodeId X, NodeId Y);
/// The program of an exact function. Its outputs are the result and
/// LibmCall::Whole. Nothing if the lowering refuses the call.
std::optional<Program> exactProgram(std::string_view Name, Libm Library,
                                    Format In, bool IsDirected, bool Flushes);
/// The rows of the table in docs/libm.md.
void printAccuracyTable();

struct CompiledRun {
  std::string Sidecar;
  /// The analysed source with its adapters, as Build::open takes it.
  std::vector<std::string> Builds;
  /// The same source with every floating type widened, or nothing.
  std::string Oracle;
  /// How many points each output is tried at.
  size_t Points = 0;
};

/// Tries a sidecar's claims, programs and witnesses on really compiled code.
void checkCompiled(const CompiledRun &Run, Tally &Counts);

} // namespace roundoff

#endif
