// Calls whose accuracy is that of the target's maths library.

#include "lower/builtins/LibraryCall.h"

using namespace clang;

namespace roundoff::lowering {

/// glibc's manual promises 4 ulps of its vector functions. This leaves the
/// margin that its scalar functions have.
constexpr unsigned LibmvecUlps = 5;

/// Refuses a call that fast math may replace by something of unknown accuracy.
static void checkRewritableCall(State &S, Function Callee, Type T) {
  // GCC then uses the x87's own instructions.
  if (S.Flags.isGcc() && T == Type::floating(Extended80))
    S.Track.refuse("fast math may compute this call by an x87 instruction of "
                   "unknown accuracy; use 'double'");
  constexpr unsigned NewestGcc = 14;
  unsigned Version = 0;
  StringRef Compiler = S.Flags.build().Compiler;
  const StringRef Name = name(Callee);
  if (Compiler.consume_front("gcc ") && !Compiler.consumeInteger(10, Version) &&
      Version > NewestGcc && (Name.contains("exp") || Name.contains("log")))
    S.Track.refuse("this version of GCC may rewrite " + inQuotes(Name) +
                   " by laws that are not modelled; compile this code without "
                   "fast math");
}

Libm relyOnLibrary(State &S, StringRef Otherwise) {
  std::optional<Libm> Library = S.Flags.library();
  if (!Library)
    S.Track.refuse("the maths library of this target is not known; name it "
                   "with the option libm, or " +
                   Otherwise);
  S.Nodes.program().Library = libraryName(*Library);
  return *Library;
}

Value Interpreter::elementary(Function Callee, ArrayRef<Value> Operands) {
  constexpr StringRef Advice = "state its accuracy with the option libm-ulps";
  NodeId X = Math.node(Operands[0]);
  NodeId Y = arity(Callee) == 2 ? Math.node(Operands[1]) : NoNode;
  if (IsExact) {
    Nodes.setSharesCalls(false);
    return Math.symbol(Nodes.call(Callee, X, Y));
  }
  // The checker would trust the sign of a zero magnitude, which the compiler
  // may here get wrong. It does not look through signs.
  if (Callee == Function::Atan2 && Flags.ignoresSignOfZero())
    X = Nodes.unary(Op::Neg, Nodes.unary(Op::Neg, X));
  const bool MayUseLibmvec =
      Nodes.mayRewrite() && Flags.isGcc() && Flags.library() == Libm::Glibc;
  if (Nodes.mayRewrite())
    checkRewritableCall(*this, Callee, Nodes.typeOf(X));
  // One of two equal calls may go to the vector library.
  Nodes.setSharesCalls(!Flags.usesVectorLibrary() && !MayUseLibmvec);
  const ArrayRef<Value> Used = Operands.take_front(arity(Callee));
  if (Options.LibraryUlps)
    return despiteFlushing(
        *this, name(Callee), Used,
        Math.symbol(Nodes.call(Callee, X, Y, *Options.LibraryUlps)));
  if (Flags.usesVectorLibrary() && !MayUseLibmvec)
    Track.refuse(
        llvm::Twine(Flags.isGcc() ? "the attribute 'simd'" : "-fveclib") +
        " may send this call to a less accurate library; " + Advice);

  Libm Library = relyOnLibrary(*this, Advice);
  Type T = Nodes.typeOf(X);
  auto Lacking = [&](const llvm::Twine &Where) {
    return (llvm::Twine(libraryName(Library)) + "'s " +
            inQuotes(std::string(name(Callee))) + " has no known accuracy " +
            Where + "; " + Advice)
        .str();
  };
  std::vector<Accuracy> Figures =
      accuracyOf(Library, Callee, T.format(), Nodes.isAnyDirection());
  if (Figures.empty())
    Track.refuse(Lacking(accuracyOf(Library, Callee, T.format(), false).empty()
                             ? "in this type"
                             : "unless it rounds to nearest"));

  for (Accuracy &Each : Figures)
    Each.Ulps = std::max(Each.Ulps, MayUseLibmvec ? LibmvecUlps : 0);

  // Each test comes before the calls, so that it guards them.
  llvm::SmallVector<NodeId, 2> Tests;
  for (Accuracy Each : Figures)
    if (Each.Limit < Infinity)
      Tests.push_back(Nodes.isWithin(Y == NoNode ? X : Y, Each.Limit));
  Accuracy Last = Figures.back();
  NodeId Result =
      Last.Limit == Infinity
          ? Nodes.call(Callee, X, Y, Last.Ulps)
          : Math.node(Math.undefined(
                T, Lacking((Y == NoNode ? "for an operand beyond "
                                        : "for a second operand beyond ") +
                           llvm::Twine(uint64_t(Last.Limit)))));
  for (size_t K = Tests.size(); K-- > 0;)
    Result = Nodes.select(Tests[K], Nodes.call(Callee, X, Y, Figures[K].Ulps),
                          Result);
  return despiteFlushing(*this, name(Callee), Used, Math.symbol(Result));
}

} // namespace roundoff::lowering
