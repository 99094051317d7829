#include "coq/Certificate.h"

#include "coq/Cells.h"
#include "coq/SosWriter.h"
#include "coq/Spelling.h"

namespace roundoff::coq {

namespace {

std::string writeOperator(const Graph &G, const Node &N) {
  if (N.Code == Op::Select)
    return "";
  if (N.Code == Op::Convert)
    return " (From " + formatName(G.format(N.Operands[0])) + ')';
  if (N.Code == Op::Call)
    return " (Call " + functionName(N.Callee) + ')';
  std::string Name = constructor(name(N.Code));
  return isComparison(N.Code) ? " (Test " + Name + ')' : ' ' + Name;
}

std::string writeOperation(const Graph &G, const Statement &Source, NodeId Id) {
  if (const std::optional<Rational> &Value = G.Nodes.at(Id).Literal)
    return "Const (" + rational(*Value) + ')';
  const Node &N = G.Source.Nodes[Id];
  if (N.Code == Op::Input)
    return "Arg " + std::to_string(Source.LineOf.at(Id));
  std::string Text = "Op" + std::to_string(N.arity()) + writeOperator(G, N);
  for (unsigned K = 0; K < N.arity(); ++K)
    Text += ' ' + std::to_string(G.number(N.Operands[K]));
  return Text;
}

std::string writeFinish(const Graph &G, NodeId Id) {
  switch (G.Nodes.at(Id).How) {
  case Finish::Rounds:
    return "Rounds";
  case Finish::MayRound:
    return "MayRound";
  case Finish::Keeps:
    return "Keeps";
  case Finish::Approximates:
    break;
  }
  const Node &N = G.Source.Nodes[Id];
  return "(Approximates " + functionName(N.Callee) + ' ' +
         rational(G.Source.Constants[N.Payload]) + ')';
}

std::string writeDomains(const DomainSet &Use) {
  return std::string("(Domains ") + (Use.Relative ? "true " : "false ") +
         (Use.Relational ? "true)" : "false)");
}

/// Coq's Taylor models have no slopes or facts for anything else.
bool isArithmetic(const Graph &G) {
  return std::all_of(G.Nodes.begin(), G.Nodes.end(), [&](const auto &Entry) {
    OpKind Kind = kindOf(G.Source.Nodes[Entry.first]);
    return Kind != OpKind::Call && Kind != OpKind::Extremum &&
           Kind != OpKind::Choice;
  });
}

template <class Range>
std::string writeNumbers(const Graph &G, const Range &Nodes) {
  auto Number = [&](NodeId Id) { return std::to_string(G.number(Id)); };
  return listOf(Nodes, Number) + "%positive";
}

/// The nodes, and those that the statement names.
std::string writeGraph(const Graph &G, const Statement &Source) {
  auto Write = [&](const auto &Entry) {
    const auto &[Id, N] = Entry;
    return (N.Uses > 0 ? "Step true " : "Step false ") +
           formatName(G.format(Id)) + ' ' + writeFinish(G, Id) + " (" +
           writeOperation(G, Source, Id) + ')';
  };
  return listOf(G.Nodes, Write, ";\n   ") + "\n  " +
         writeNumbers(G, Source.Named);
}

/// The parentheses of a tree that is written in preorder.
class OpenSteps {
public:
  /// Those that end with a step of so many subtrees.
  std::string closeAfter(size_t Subtrees) {
    std::string Text;
    for (Unfinished.push_back(1 + Subtrees);
         !Unfinished.empty() && --Unfinished.back() == 0; Unfinished.pop_back())
      Text += ')';
    return Text;
  }

private:
  /// For each open step, how many of its subtrees.
  std::vector<size_t> Unfinished;
};

std::string writeBisection(const Graph &G, const std::vector<Step> &Steps) {
  std::string Text;
  OpenSteps Open;
  for (const Step &S : Steps) {
    bool Splits = S.Kind == Step::Split;
    Text += Splits ? "\n  (Halves " + std::to_string(G.number(S.Index)) + ' ' +
                         primitive(S.Point)
                   : " (Undivided";
    Text += Open.closeAfter(Splits ? 2 : 0);
  }
  return Text;
}

/// Follows the checker's walk, since SOS steps need the model of their cells.
class TreeWriter {
public:
  TreeWriter(const Graph &G, const Tape &T, const Proof &Evidence)
      : G(G), T(T), Evidence(Evidence), Model(T, Evidence.Use), Sos(G, Model) {}

  CoqFile write() && {
    std::vector<MaybeCell> Waiting = {Cell{T.box()}};
    std::string Text;
    OpenSteps Open;
    for (const Step &S : Evidence.Steps) {
      MaybeCell Here = std::move(Waiting.back());
      Waiting.pop_back();
      std::vector<MaybeCell> Below = cellsBelow(Model, Evidence, S, Here);
      Waiting.insert(Waiting.end(), Below.rbegin(), Below.rend());
      if (S.Kind == Step::Split && G.Nodes.count(S.Index) == 0)
        return {"", "Coq does not cover splits on the truth of a precondition"};
      if (S.Kind == Step::SosLeaf && !isArithmetic(G))
        return {"",
                "Coq does not cover sums of squares over calls or branches"};
      Text += "\n  (" + writeStep(S, Here.has_value());
      Text += Open.closeAfter(Below.size());
    }
    if (Sos.isIncomplete())
      return {"", "Coq does not cover sums of squares over booleans or calls"};
    return {Text, ""};
  }

private:
  std::string writeStep(const Step &S, bool HasRuns) {
    switch (S.Kind) {
    case Step::Split:
      return (S.OnOutcomes ? "Outcomes " : "Split ") +
             std::to_string(G.number(S.Index)) + ' ' + primitive(S.Point);
    case Step::Lemma:
      return HasRuns ? Sos.write(Evidence.Lemmas[S.Index]) : "";
    case Step::SosLeaf:
      return HasRuns ? Sos.write(Evidence.SosLeaves[S.Index]) : "Leaf";
    case Step::Empty:
      return HasRuns ? Sos.write(Evidence.Refutations[S.Index]) : "Leaf";
    case Step::IntervalLeaf:
      break;
    }
    return "Leaf";
  }

  const Graph &G;
  const Tape &T;
  const Proof &Evidence;
  CellModel Model;
  SosWriter Sos;
};

} // namespace

CoqFile writeCertificate(const Graph &G, const Statement &Source, const Tape &T,
                         const Proof &Evidence) {
  CoqFile Result = TreeWriter(G, T, Evidence).write();
  if (Result.Refusal.empty())
    Result.Text.insert(0, "  Certified " + writeDomains(Evidence.Use) + "\n  " +
                              writeGraph(G, Source));
  return Result;
}

std::string writeLoopCertificate(const Graph &G, const Statement &Source,
                                 const Induction &Evidence) {
  auto WriteExtent = [](const loop::Extent &E) {
    std::string Text = "Extent";
    for (Interval X : {E.Ideal, E.Machine, E.Error})
      Text += " (Ends " + primitive(X.lo()) + ' ' + primitive(X.hi()) + ')';
    return Text;
  };
  return "  LoopCertified\n  " + writeGraph(G, Source) + "\n  " +
         listOf(Evidence.Extents, WriteExtent, ";\n   ") + "\n  " +
         std::to_string(Evidence.Depth) + ' ' +
         writeNumbers(G, Evidence.Handed) +
         writeBisection(G, Evidence.Afterwards);
}

} // namespace roundoff::coq
