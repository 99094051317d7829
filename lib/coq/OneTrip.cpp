#include "coq/OneTrip.h"

#include "nlexpr/Cone.h"

#include <algorithm>

namespace roundoff::coq {

namespace {

bool isIn(const std::vector<NodeId> &Cone, NodeId Id) {
  return std::binary_search(Cone.begin(), Cone.end(), Id);
}

std::vector<Loop::Sample> samplesFor(const Program &P, NodeId Output) {
  std::vector<NodeId> Cone = ConeFinder(P).cone({Output});
  std::vector<Loop::Sample> Used;
  for (const Loop &L : P.Loops)
    std::copy_if(L.Samples.begin(), L.Samples.end(), std::back_inserter(Used),
                 [&](Loop::Sample Each) { return isIn(Cone, Each.Copy); });
  return Used;
}

/// All that \p Roots depend on, in this trip or in earlier ones.
std::vector<NodeId> history(const Program &P, const Loop &L,
                            std::vector<NodeId> Roots) {
  std::map<NodeId, Loop::Carried> StateAt;
  for (Loop::Carried Each : L.State)
    StateAt.emplace(Each.Current, Each);
  std::set<NodeId> Seen;
  while (!Roots.empty()) {
    NodeId Id = Roots.back();
    Roots.pop_back();
    if (Id == NoNode || !Seen.insert(Id).second)
      continue;
    const auto &Operands = P.Nodes[Id].Operands;
    Roots.insert(Roots.end(), Operands.begin(), Operands.end());
    if (auto Own = StateAt.find(Id); Own != StateAt.end())
      Roots.insert(Roots.end(), {Own->second.Before, Own->second.Next});
  }
  return {Seen.begin(), Seen.end()};
}

/// Whether the two semantics are sure to run the same trips, and to take each
/// of \p Samples in the same one.
bool keepsInStep(const Program &P, const Loop &L,
                 const std::vector<Loop::Sample> &Samples) {
  std::vector<NodeId> Tests = {L.Entered, L.Continues};
  for (Loop::Sample Each : Samples)
    Tests.push_back(Each.When);
  std::vector<NodeId> Deciding = history(P, L, Tests);
  return std::none_of(Deciding.begin(), Deciding.end(), [&](NodeId Id) {
    const Node &N = P.Nodes[Id];
    return N.ResultType.isFloat() ||
           (N.Code == Op::Input && P.Inputs[N.Payload].isUncertain());
  });
}

bool isFromLastTrip(const Program &P, const Loop &L, Loop::Sample Taken) {
  auto Negates = [&](NodeId A, NodeId B) {
    return P.Nodes[A].Code == Op::Not && P.Nodes[A].Operands[0] == B;
  };
  return Negates(Taken.When, L.Continues) || Negates(L.Continues, Taken.When);
}

/// Whether something other than a rounding to nearest may come between the
/// operation that makes a value and the trip or the code that is handed it.
bool handsOnLoosely(const Program &P, const Loop &L) {
  std::vector<NodeId> Pending;
  for (auto [Current, Before, Next] : L.State)
    Pending.insert(Pending.end(), {Before, Next});
  for (Loop::Sample Each : L.Samples)
    Pending.push_back(Each.Source);
  std::set<NodeId> Seen;
  while (!Pending.empty()) {
    NodeId Id = Pending.back();
    Pending.pop_back();
    const Node &N = P.Nodes[Id];
    if (!N.ResultType.isFloat() || !Seen.insert(Id).second)
      continue;
    if (N.Flags != 0)
      return true;
    if (!rounds(N.Code))
      Pending.insert(Pending.end(), N.Operands.begin(),
                     N.Operands.begin() + N.arity());
  }
  return false;
}

const char *findUncovered(const Program &P,
                          const std::vector<Loop::Sample> &Samples) {
  for (const Loop &Each : P.Loops)
    if (Each.Outer != NoLoop)
      return "nested loops";
  if (P.Loops.size() > 1)
    return "several loops in one function";
  const Loop &L = P.Loops[0];
  if (!keepsInStep(P, L, Samples))
    return "loops that a floating value may end or skip";
  if (!L.IsFaithful)
    return "loops whose trips may share the elements of an array";
  for (Loop::Sample Each : Samples)
    if (Samples.size() > 1 && !isFromLastTrip(P, L, Each))
      return "early exits, and outputs that mix several trips";
  if (handsOnLoosely(P, L))
    return "carried values under -ffp-contract=fast or directed rounding";
  return nullptr;
}

} // namespace

bool usesLoop(const Program &P, NodeId Output) {
  return !P.Loops.empty() && !samplesFor(P, Output).empty();
}

OneTrip oneTripOf(const Program &P, NodeId Output) {
  std::vector<Loop::Sample> Samples = samplesFor(P, Output);
  if (const char *What = findUncovered(P, Samples))
    return {{}, NoNode, {}, {}, What};
  const Loop &L = P.Loops[0];
  Program Body = P;
  Body.Loops.clear();
  Body.Preconditions.clear();
  std::map<NodeId, NodeId> SourceOf;
  for (auto [Copy, When, Source] : Samples)
    SourceOf[Copy] = Source;
  auto Replace = [&](NodeId &Id) {
    if (auto Found = SourceOf.find(Id); Found != SourceOf.end())
      Id = Found->second;
  };
  Replace(Output);
  for (Node &N : Body.Nodes)
    std::for_each(N.Operands.begin(), N.Operands.end(), Replace);
  Body = withExtrema(std::move(Body));

  Repetition Repeats = {{}, {L.Fresh.begin(), L.Fresh.end()}};
  std::vector<NodeId> Needed = history(Body, L, {Output});
  for (Loop::Carried Each : L.State)
    if (isIn(Needed, Each.Current))
      Repeats.State.push_back(Each);
  return {std::move(Body), Output, std::move(Repeats), std::move(SourceOf)};
}

} // namespace roundoff::coq
