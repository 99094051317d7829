#include "search/loop/Delays.h"

#include <map>

namespace roundoff::loop {

namespace {

/// The plain rounds of the search get through a line of this length.
constexpr unsigned LongestShortLine = 4;
/// A value that is only moved passes few nodes, be it packed or flushed.
constexpr unsigned MostNodesInMove = 12;

/// The input of which \p Id is a copy, as far as its first operands show.
NodeId copiedInput(const Program &P, NodeId Id) {
  for (unsigned Count = 0; Count < MostNodesInMove; ++Count) {
    const Node &N = P.Nodes[Id];
    if (N.Code == Op::Input)
      return Id;
    if (N.Code != Op::Convert && N.Code != Op::Flush && N.Code != Op::Unflush)
      break;
    Id = N.Operands[0];
  }
  return NoNode;
}

} // namespace

std::vector<Delay> longDelays(const Program &P, const Loop &L) {
  std::map<NodeId, NodeId> SourceOf;
  for (const Loop::Carried &Each : L.State)
    SourceOf[Each.Current] = copiedInput(P, Each.Next);
  std::multimap<NodeId, NodeId> Copies;
  std::vector<std::pair<NodeId, unsigned>> Reached;
  for (auto [To, From] : SourceOf)
    if (SourceOf.count(From) &&
        P.Nodes[From].ResultType == P.Nodes[To].ResultType)
      Copies.emplace(From, To);
    else
      Reached.emplace_back(To, 0);
  std::vector<Delay> Stages;
  for (size_t Next = 0; Next < Reached.size(); ++Next) {
    const auto [From, Depth] = Reached[Next];
    for (auto [Each, End] = Copies.equal_range(From); Each != End; ++Each) {
      Reached.emplace_back(Each->second, Depth + 1);
      Stages.push_back({From, Each->second});
    }
  }
  if (Stages.empty() || Reached.back().second <= LongestShortLine)
    return {};
  return Stages;
}

} // namespace roundoff::loop
