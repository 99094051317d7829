// What holds for every evaluation of a region.
//
// Multiplied out, a region is a sum of terms. In any evaluation, a term passes
// at most as many additions as the region has, and some products, quotients and
// roots. If that makes k roundings, the term errs by at most k u / (1 - k u) of
// itself (Higham, Accuracy and Stability of Numerical Algorithms, lemma 3.1).

#ifndef ROUNDOFF_NLEXPR_BUILD_REWRITING_ALGEBRA_H
#define ROUNDOFF_NLEXPR_BUILD_REWRITING_ALGEBRA_H

#include "nlexpr/build/rewriting/Sheet.h"

namespace roundoff::rewriting {

/// A region, up to one of its nodes. All nodes here are the sheet's.
struct Form {
  /// How much the laws can change.
  enum Shapes : uint8_t {
    Leaf,
    /// One sum or product of leaves, which can only be rounded.
    Single,
    /// A sum of leaves or their products, which can only be fused besides.
    Fused,
    General
  };
  /// A sum that runs on through values with several uses.
  struct Chain {
    NodeId Size = NoNode;
    unsigned Sums = 0;
  };

  /// Its value without any rounding.
  NodeId Exact = NoNode;
  Format In = {};
  Shapes Shape = Leaf;
  /// Unless General, its one value. NoNode if each use needs its own.
  NodeId Plain = NoNode;
  /// 1 or -1 if no evaluation has the other sign.
  int Sign = 0;

  /// The sum of the terms' magnitudes; NoNode if that is |Exact|.
  NodeId Size = NoNode;
  /// The most roundings of any term, those of additions aside.
  double Steps = 0;
  /// The sum of each term's magnitude times its own steps, if they differ much.
  NodeId Weighted = NoNode;
  /// Its additions, and those that may join them from its leaves.
  unsigned Sums = 0, Borrowed = 0;
  /// For a choice, the bound of the arm that is taken, in units of rounding.
  NodeId Spread = NoNode;
  /// Set if it reaches beyond the region.
  std::optional<Chain> Far = {};

  /// No less than 1, nor than any intermediate result. NoNode for a leaf.
  NodeId Peak = NoNode;
  /// The same for products of divisors and of their reciprocals, if it has any.
  NodeId Divisors = NoNode;
  /// Whether a divisor has a root. The others may then be squared, and moved
  /// under it.
  bool DividesByRoot = false;
  /// How many quotients and roots it has, and how deep roots are nested.
  unsigned Estimates = 0, Roots = 0;

  bool HasProduct = false;
  /// Whether it may be some value times a constant, or plus one.
  bool HasScale = false, HasOffset = false;
  /// If a comparison may take over the constants inside its leaves too, the
  /// bound of those leaves, in units of rounding.
  NodeId Behind = NoNode;
};

/// What a user needs of a value.
struct Demand {
  /// Whether no law can take the value apart.
  bool IsWhole = true;
  /// More roundings that its terms may pass.
  double Extra = 0;
  bool KeepsSign = true;
};

/// Each member that takes a Node restates that operation of the source.
class Algebra {
public:
  Algebra(Sheet &Out, bool IsDirected) : Out(Out), IsDirected(IsDirected) {}

  Form leaf(NodeId Value, Format In);
  Form sum(const Node &N, const Form &A, const Form &B);
  Form product(const Node &N, const Form &A, const Form &B, double Steps);
  /// \p B must have no Size.
  Form quotient(const Form &A, const Form &B, double Steps);
  /// Nor must \p A.
  Form root(const Form &A);
  /// A negation, or the magnitude of a form that has a Sign or no Size.
  Form withSign(Op Code, const Form &A);
  Form converted(const Node &N, const Form &A, Format In);
  /// \p F after that many more roundings of its value.
  Form withSteps(Form F, double Steps);
  Form choice(NodeId Guard, const Form &A, const Form &B);

  /// A node that takes the value of each evaluation.
  NodeId value(const Form &F, Demand Wanted = {});
  /// \p F, with the error of its far sum made part of its Exact.
  Form settled(Form F);
  /// Ideally zero. It holds the difference of any two evaluations of \p F, one
  /// of them with its constants moved across a comparison.
  NodeId blur(const Form &F);
  /// Zero, or a fault if some factors of \p F may make more than carriedPeak().
  NodeId beyondCarriedPeak(const Form &F);

  NodeId size(const Form &F);
  NodeId peak(const Form &F);
  /// The bound on its error, in units of rounding.
  NodeId spread(const Form &F);

private:
  NodeId weighted(const Form &F);
  NodeId plain(const Form &F);
  NodeId rounded(NodeId Exact, uint8_t Flags);
  double unit(const Form &F, double Roundings) const;
  NodeId underflow(const Form &F);
  NodeId overflow(NodeId Largest, Format In);

  Sheet &Out;
  const bool IsDirected;
};

/// What the factors of a product that one trip hands to another may make, in
/// any grouping. The other trip allows for that much, and can still cube it.
inline double carriedPeak(Format In) {
  return powerOfTwoUp(std::min(In.maxExponent(), Binary64.maxExponent()) / 4);
}

/// After so many roots, no underflow leaves a digit of the result.
constexpr unsigned MostRoots = 8;

/// A quotient may be an estimate of 12 bits, refined once. That leaves 2.25
/// units, and GCC's ix86_emit_swdivsf then rounds four times.
constexpr double QuotientSteps = 6.5;
/// So may a root: 3.4 units, and 3.5 for the roundings in ix86_emit_swsqrtsf.
/// One more is for 1 / sqrt(a), which may become (1 / a) * sqrt(a).
constexpr double RootSteps = 8;

} // namespace roundoff::rewriting

#endif
