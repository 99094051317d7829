// The laws that replace several library calls by others.

#ifndef ROUNDOFF_NLEXPR_BUILD_REWRITING_IDENTITIES_H
#define ROUNDOFF_NLEXPR_BUILD_REWRITING_IDENTITIES_H

#include "nlexpr/build/rewriting/Source.h"

namespace roundoff::rewriting {

/// Finds the identities between calls that no bound here covers.
class Identities {
public:
  explicit Identities(const Source &Code);

  /// Why the node is refused, if it is.
  std::optional<std::string> refusal(NodeId Id) const;

private:
  void follow();
  bool isExponential(NodeId Id) const;

  const Source &Code;
  /// By node: a call or a root whose value it may be, up to sign and roots,
  std::vector<NodeId> Cores;
  /// and a power or an exponential that is a factor of all its terms.
  std::vector<NodeId> Factors;
};

} // namespace roundoff::rewriting

#endif
