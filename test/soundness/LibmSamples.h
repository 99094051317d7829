// Operands at which a maths library tends to be weak.

#ifndef ROUNDOFF_TEST_SOUNDNESS_LIBMSAMPLES_H
#define ROUNDOFF_TEST_SOUNDNESS_LIBMSAMPLES_H

#include "LibmProbe.h"

#include "search/witness/RandomGenerator.h"

namespace roundoff {

/// All results are finite values of the format.
class LibmSampler {
public:
  LibmSampler(Format In, uint64_t Seed) : In(In), Random(Seed) {}

  LibmOperands forFunction(Function Callee);
  /// Sums that cancel, or that lie a hair from a tie.
  LibmOperands forFma();
  /// Ratios near integers and halves, and subnormal remainders.
  LibmOperands forDivision();
  /// \p Others, of which some give way to subnormals, to numbers a little
  /// larger, and to those whose squares or cubes are such.
  LibmOperands nearUnderflow(LibmOperands Others);
  /// \p Centre, moved by a random number of its last bits.
  LibmOperands near(LibmOperands Centre);
  Direction anyDirected();

  /// Operands at which others have found large errors.
  std::vector<LibmOperands> published(Function Callee) const;

private:
  Wide fraction();
  Wide ofExponent(long Least, long Most);
  Wide hardToReduce();
  Wide anyNumber();
  LibmOperands fitted(LibmOperands All) const;

  Format In;
  RandomGenerator Random;
};

} // namespace roundoff

#endif
