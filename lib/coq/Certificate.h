// The untrusted half of a Coq file: the numbered nodes and the tree of cells.

#ifndef ROUNDOFF_COQ_CERTIFICATE_H
#define ROUNDOFF_COQ_CERTIFICATE_H

#include "certificate/Proof.h"
#include "coq/Export.h"
#include "coq/LoopRules.h"
#include "coq/Statement.h"

namespace roundoff::coq {

/// A term of the type `certificate`. Needs an UpwardScope.
CoqFile writeCertificate(const Graph &G, const Statement &Source, const Tape &T,
                         const Proof &Evidence);

/// A term of the type `loop_certificate`.
std::string writeLoopCertificate(const Graph &G, const Statement &Source,
                                 const Induction &Evidence);

} // namespace roundoff::coq

#endif
