// What a mode that flushes subnormals does to a call of the maths library.

#include "lower/builtins/LibraryCall.h"

#include "nlexpr/build/FlushedLibrary.h"

namespace roundoff::lowering {

Value despiteFlushing(State &S, llvm::StringRef Name,
                      llvm::ArrayRef<Value> Operands, Value Result) {
  if (S.IsExact || !S.Nodes.flushing().ByMode)
    return Result;
  const NodeId X = S.Math.node(Operands[0]);
  const NodeId Y = Operands.size() > 1 ? S.Math.node(Operands[1]) : NoNode;
  if (std::optional<Libm> Library = S.Flags.library())
    if (std::optional<int> Decade =
            leastSafeDecade(*Library, Name, S.Nodes.typeOf(X).format()))
      S.Track.assume("if subnormals are flushed, " +
                     std::string(libraryName(*Library)) + "'s code for " +
                     inQuotes(Name) + " meets no magnitude between 0 and 1e" +
                     std::to_string(*Decade));
  const NodeId Fails = failsByFlushing(S.Nodes, Name, X, Y);
  if (Fails == NoNode)
    return Result;
  const char *Where =
      Name == "frexp" ? "its operand reads as zero; test for zero first"
      : Name == "atan2"
          ? "both operands read as zero; call it only above a least |x| + |y|"
          : "its divisor is near them; keep it further from zero";
  const Value Wrong = S.Math.undefined(
      S.Math.typeOf(Result), "subnormals may be flushed, and " +
                                 inQuotes(Name) + " may then fail if " + Where);
  return S.Flow.resolved(S.Math.choose(S.Math.symbol(Fails), Wrong, Result));
}

} // namespace roundoff::lowering
