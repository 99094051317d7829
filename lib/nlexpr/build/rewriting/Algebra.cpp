// The forms of operations, from those of their operands.

#include "nlexpr/build/rewriting/Algebra.h"

#include <cmath>

namespace roundoff::rewriting {

namespace {

/// What an operation has if either operand has it.
Form joined(const Form &A, const Form &B) {
  Form F = {NoNode, A.In, Form::General};
  F.Sums = A.Sums + B.Sums;
  F.Borrowed = A.Borrowed + B.Borrowed;
  F.Steps = std::max(A.Steps, B.Steps);
  F.Estimates = std::max(A.Estimates, B.Estimates);
  F.Roots = std::max(A.Roots, B.Roots);
  F.HasProduct = A.HasProduct || B.HasProduct;
  F.DividesByRoot = A.DividesByRoot || B.DividesByRoot;
  return F;
}

bool isEven(const Form &F) { return F.Weighted == NoNode; }
bool isTight(const Form &F) { return F.Size == NoNode; }

} // namespace

Form Algebra::leaf(NodeId Value, Format In) {
  const Interval Range = Out.range(Value);
  return {Value, In, Form::Leaf, Value,
          Range.lo() >= 0   ? 1
          : Range.hi() <= 0 ? -1
                            : 0};
}

// These three make new nodes for each user, so that its guards narrow them.

NodeId Algebra::size(const Form &F) {
  if (!isTight(F))
    return F.Size;
  if (Out.range(F.Exact).isZero())
    return NoNode;
  return F.Sign > 0 ? F.Exact : Out.exact(Op::Abs, F.Exact);
}

NodeId Algebra::weighted(const Form &F) {
  return isEven(F) ? Out.scaled(F.Steps, size(F)) : F.Weighted;
}

NodeId Algebra::peak(const Form &F) {
  if (F.Peak != NoNode)
    return F.Peak;
  const NodeId One = Out.atLeast(1, Out.typeOf(F.Exact));
  return Out.range(F.Exact).mag() <= 1 ? One : Out.exact(Op::Max, size(F), One);
}

Form Algebra::sum(const Node &N, const Form &A, const Form &B) {
  const int Second = N.Code == Op::Sub ? -B.Sign : B.Sign;
  // Adding zero is exact in any order.
  for (const Form *Zero : {&A, &B})
    if (Out[Zero->Exact].Code == Op::Constant &&
        Out.range(Zero->Exact).isZero()) {
      Form F = Zero == &A ? B : A;
      return Zero == &A && N.Code == Op::Sub ? withSign(Op::Neg, F) : F;
    }
  Form F = joined(A, B);
  F.Exact = Out.exact(N.Code, A.Exact, B.Exact);
  F.Sums += 1;
  F.Sign = A.Sign == Second ? Second : 0;
  if (F.Sign == 0 || !isTight(A) || !isTight(B))
    F.Size = Out.plus(size(A), size(B));
  if (!isEven(A) || !isEven(B) || std::abs(A.Steps - B.Steps) > 1)
    F.Weighted = Out.plus(weighted(A), weighted(B));
  F.Peak = Out.plus(peak(A), peak(B));
  F.Divisors = Out.plus(A.Divisors, B.Divisors);
  auto IsTerm = [&](const Form &X) {
    return X.Shape == Form::Leaf ||
           (X.Shape == Form::Single && Out[X.Exact].Code == Op::Mul);
  };
  if (F.Borrowed != 0)
    return F;
  if (A.Shape == Form::Leaf && B.Shape == Form::Leaf) {
    F.Shape = Form::Single;
    F.Plain = rounded(F.Exact, 0);
  } else if (IsTerm(A) && IsTerm(B)) {
    F.Shape = Form::Fused;
  }
  return F;
}

Form Algebra::product(const Node &N, const Form &A, const Form &B,
                      double Steps) {
  Form F = joined(A, B);
  Node Exact = N;
  Exact.Operands = {A.Exact, B.Exact, NoNode};
  // A witness leaves the product of an fma unrounded.
  F.Exact = N.Flags & Unrounded ? Out.copy(Exact)
                                : Out.exact(Op::Mul, A.Exact, B.Exact);
  F.Steps = A.Steps + B.Steps + Steps;
  F.Estimates = A.Estimates + B.Estimates;
  F.HasProduct = true;
  F.Sign = A.Exact == B.Exact ? 1 : A.Sign * B.Sign;
  if (!isTight(A) || !isTight(B))
    F.Size = Out.times(size(A), size(B));
  if (!isEven(A) || !isEven(B)) {
    const Form &X = isEven(A) ? B : A, &Y = isEven(A) ? A : B;
    const NodeId Own = Out.scaled(Steps + (isEven(Y) ? Y.Steps : 0), size(X));
    F.Weighted = Out.plus(Out.times(Out.plus(X.Weighted, Own), size(Y)),
                          Out.times(size(X), Y.Weighted));
  }
  F.Peak = Out.times(peak(A), peak(B));
  F.Divisors = A.Divisors == NoNode || B.Divisors == NoNode
                   ? Out.plus(A.Divisors, B.Divisors)
                   : Out.times(A.Divisors, B.Divisors);
  if (A.Shape == Form::Leaf && B.Shape == Form::Leaf) {
    F.Shape = Form::Single;
    F.Plain = rounded(F.Exact, 0);
  }
  return F;
}

Form Algebra::quotient(const Form &A, const Form &B, double Steps) {
  Form F = joined(A, B);
  F.Exact = Out.exact(Op::Div, A.Exact, B.Exact);
  F.Steps = A.Steps + B.Steps + Steps;
  F.Estimates = A.Estimates + B.Estimates + 1;
  F.Roots = A.Roots;
  F.HasProduct = true;
  F.Sign = A.Sign * B.Sign;
  const NodeId Divisor = Out.exact(Op::Abs, B.Exact);
  if (!isTight(A))
    F.Size = Out.exact(Op::Div, A.Size, Divisor);
  if (!isEven(A))
    F.Weighted = Out.exact(
        Op::Div, Out.plus(A.Weighted, Out.scaled(B.Steps + Steps, size(A))),
        Divisor);
  // Some factors of the divisor make at least the whole over the others. Under
  // a root, they are multiplied before it is taken.
  const NodeId Largest = peak(B);
  NodeId Inverse = Out.exact(Op::Div, Largest, Divisor);
  F.DividesByRoot |= B.Roots != 0;
  F.Divisors = Out.exact(
      Op::Max, Out[B.Exact].Code == Op::Sqrt ? Divisor : Largest, Inverse);
  for (unsigned Root = 0; Root < std::min(B.Roots, MostRoots); ++Root)
    Inverse = Out.exact(Op::Mul, Inverse, Inverse);
  F.Peak = Out.times(peak(A), Inverse);
  for (NodeId Others : {A.Divisors, B.Divisors})
    if (Others != NoNode)
      F.Divisors = Out.times(F.Divisors, Others);
  return F;
}

Form Algebra::root(const Form &A) {
  Form F = joined(A, Form());
  F.Exact = Out.exact(Op::Sqrt, A.Exact);
  F.Steps = A.Steps / 2 + RootSteps;
  F.Estimates += 1;
  F.Roots += 1;
  F.HasProduct = F.HasScale = true;
  F.Sign = 1;
  F.Peak = peak(A);
  F.Divisors = A.Divisors;
  return F;
}

Form Algebra::withSign(Op Code, const Form &A) {
  Form F = A;
  F.Exact = Out.exact(Code, A.Exact);
  F.Sign = Code == Op::Abs ? 1 : -A.Sign;
  if (A.Shape == Form::Leaf)
    F.Plain = F.Exact;
  else if (A.Shape != Form::General)
    F.Plain = Out.exact(Code, plain(A));
  return F;
}

Form Algebra::converted(const Node &N, const Form &A, Format In) {
  const Type To = N.ResultType;
  const bool Widens = To.format().holds(Out.typeOf(A.Exact).format());
  Form F = A;
  F.In = In;
  F.Exact = Out.converted(A.Exact, To);
  if (Widens && A.Shape == Form::Leaf) {
    F.Plain = F.Exact;
    return F;
  }
  if (!Widens) {
    F.Peak = peak(A);
    F.Steps += 1;
    F.Weighted = isEven(A) ? NoNode : Out.plus(A.Weighted, size(A));
    F.Spread = NoNode;
  }
  for (NodeId *Each : {&F.Size, &F.Weighted, &F.Spread, &F.Peak, &F.Divisors})
    *Each = Out.converted(*Each, To);
  // A later widening may undo it.
  F.Shape = A.Shape == Form::Leaf ? Form::Fused : Form::General;
  F.Plain = A.Shape == Form::Leaf ? rounded(F.Exact, Fusable) : NoNode;
  return F;
}

Form Algebra::withSteps(Form F, double Steps) {
  if (!isEven(F))
    F.Weighted = Out.plus(F.Weighted, Out.scaled(Steps, size(F)));
  F.Shape = Form::General;
  F.Steps += Steps;
  F.Spread = NoNode;
  return F;
}

Form Algebra::choice(NodeId Guard, const Form &A, const Form &B) {
  Form F = joined(A, B);
  F.Exact = Out.select(Guard, A.Exact, B.Exact);
  F.Sums = std::max(A.Sums, B.Sums);
  F.Borrowed = std::max(A.Borrowed, B.Borrowed);
  F.Sign = A.Sign == B.Sign ? A.Sign : 0;
  F.HasScale = A.HasScale || B.HasScale;
  F.HasOffset = A.HasOffset || B.HasOffset;
  if (A.Shape == Form::Leaf && B.Shape == Form::Leaf) {
    F.Shape = Form::Leaf;
    F.Plain = F.Exact;
    return F;
  }
  if (A.Shape != Form::General && B.Shape != Form::General) {
    F.Shape = Form::Fused;
    F.Plain = Out.select(Guard, plain(A), plain(B));
  }
  if (!isTight(A) || !isTight(B))
    F.Size = Out.select(Guard, size(A), size(B));
  if (!isEven(A) || !isEven(B))
    F.Weighted = Out.select(Guard, weighted(A), weighted(B));
  F.Spread = Out.select(Guard, spread(A), spread(B));
  F.Peak = Out.select(Guard, peak(A), peak(B));
  if (A.Divisors != NoNode || B.Divisors != NoNode)
    F.Divisors = Out.exact(Op::Max, Out.select(Guard, A.Divisors, B.Divisors),
                           Out.atLeast(1, Out.typeOf(F.Exact)));
  return F;
}

} // namespace roundoff::rewriting
