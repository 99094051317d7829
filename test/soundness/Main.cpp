// usage: soundness tiny FIRST_SEED COUNT
//        soundness libm LIBRARY SAMPLES PROBE FORMAT...
//        soundness libm-table
//        soundness functions
//        soundness compiled POINTS SIDECAR ORACLE|- BUILD...

#include "Checks.h"

#include <iostream>

using namespace roundoff;

static Libm libraryCalled(const std::string &Name) {
  for (Libm Each : {Libm::Glibc, Libm::Musl, Libm::Newlib})
    if (libraryName(Each) == Name)
      return Each;
  throw std::runtime_error("unknown library " + Name);
}

static void checkLibm(const std::vector<std::string> &Words, Tally &Counts) {
  LibmRun Run = {libraryCalled(Words[1]), std::stoull(Words[2]), Words[3]};
  for (size_t K = 4; K < Words.size(); ++K) {
    std::optional<Type> T = typeNamed(Words[K]);
    if (!T)
      throw std::runtime_error("unknown format " + Words[K]);
    checkAccuracy(Run, T->format(), Counts);
    checkExactFunctions(Run, T->format(), Counts);
    if (Binary64.holds(T->format()))
      checkFlushed(Run, T->format(), Counts);
  }
}

int main(int Count, char **Values) try {
  std::vector<std::string> Words(Values + 1, Values + Count);
  Tally Counts;
  if (Words.size() == 3 && Words[0] == "tiny") {
    uint64_t First = std::stoull(Words[1]), End = First + std::stoull(Words[2]);
    for (uint64_t Seed = First; Seed < End; ++Seed)
      checkTiny(Seed, Counts);
  } else if (Words.size() >= 5 && Words[0] == "libm") {
    checkLibm(Words, Counts);
  } else if (Words.size() == 1 && Words[0] == "libm-table") {
    printAccuracyTable();
    return 0;
  } else if (Words.size() == 1 && Words[0] == "functions") {
    for (unsigned K = 0; K < FunctionCount; ++K)
      std::cout << name(Function(K)) << "/" << arity(Function(K)) << "\n";
    return 0;
  } else if (Words.size() >= 5 && Words[0] == "compiled") {
    checkCompiled({Words[2],
                   {Words.begin() + 4, Words.end()},
                   Words[3] == "-" ? "" : Words[3],
                   std::stoull(Words[1])},
                  Counts);
  } else {
    std::cerr << "soundness: unknown arguments; see docs/testing.md\n";
    return 2;
  }
  return closeAudit(Counts);
} catch (const std::exception &Error) {
  std::cerr << "soundness: " << Error.what() << "\n";
  return 2;
}
