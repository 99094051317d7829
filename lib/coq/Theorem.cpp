#include "coq/Theorem.h"

#include "coq/Spelling.h"

namespace roundoff::coq {

namespace {

/// A function, a format and an accuracy.
using CallKind = std::array<std::string, 3>;

std::set<CallKind> callsOf(const Graph &G) {
  std::set<CallKind> Calls;
  for (const auto &[Id, Own] : G.Nodes)
    if (const Node &N = G.Source.Nodes[Id]; Own.How == Finish::Approximates)
      Calls.insert({functionName(N.Callee), formatName(Own.In),
                    rational(G.Source.Constants[N.Payload])});
  return Calls;
}

std::string joined(const CallKind &Call, const char *Separator) {
  return Call[0] + Separator + Call[1] + Separator + Call[2];
}

/// A term of the type `hypotheses`.
std::string hypotheses(const std::set<CallKind> &Calls) {
  auto Triple = [](const CallKind &Call) {
    return '(' + joined(Call, ", ") + ')';
  };
  return listOf(Calls, Triple) + "%Q";
}

/// The end of a statement.
std::string atMost(double Bound, const std::string &Scale = "") {
  return " <= Q2R " + toHexString(Rational(Bound)) + Scale + ". " +
         comment(toDecimal(Bound, 4, Direction::Up));
}

std::string proofBy(const std::string &Lemma, const std::string &Name) {
  return "\nProof.\n  refine (" + Lemma + " _ _ " + Name +
         "_certificate _).\n  vm_cast_no_check (eq_refl true).\nQed.\n";
}

struct Wording {
  /// A term of the type `measure`, and what the bound is multiplied by.
  std::string Measure, Scale;
};

Wording wordingOf(Measure By, const std::string &Format,
                  const std::string &Ideal) {
  switch (By) {
  case Measure::Relative:
    return {"Relatively", "\n    * Rabs (" + Ideal + ')'};
  case Measure::Ulp:
    return {"(InUlps " + Format + ')',
            "\n    * ulp_of " + Format + " (" + Ideal + ')'};
  case Measure::Absolute:
    break;
  }
  return {"Absolutely", ""};
}

} // namespace

std::string suffixOf(Measure By) {
  return By == Measure::Absolute   ? ""
         : By == Measure::Relative ? "_relative"
                                   : "_ulp";
}

std::string writeTheorem(const std::string &Name, const Graph &G, Measure By,
                         double Bound) {
  std::string Own = Name + suffixOf(By), Applied = ' ' + Name + "_program x";
  bool Open = G.leavesChoice();
  std::set<CallKind> Calls = callsOf(G);
  std::string Text = "Theorem " + Own + "_error : forall ";
  if (Calls.empty())
    Text += Open ? "c x," : "x,";
  else
    Text += "c,";
  for (const CallKind &Call : Calls)
    Text.append("\n  accurate c ").append(joined(Call, " ")).append(" ->");
  if (!Calls.empty())
    Text += "\n  forall x,";

  std::string Run = (Open ? "_with c" : "") + Applied;
  Wording Words =
      wordingOf(By, formatName(G.format(G.Output)), "ideal" + Applied);
  Text += " admitted" + Applied + " ->\n  safe" + Run +
          " /\\\n  Rabs (machine" + Run + " - ideal" + Applied + ')' +
          atMost(Bound, Words.Scale);
  std::string Lemma =
      Open ? "check_sound_with " + Words.Measure + ' ' + hypotheses(Calls)
           : "check_sound_strictly " + Words.Measure;
  return Text + proofBy(Lemma, Own);
}

std::string writeLoopTheorem(const std::string &Name, const Graph &G,
                             double Bound) {
  std::string Applied = ' ' + Name + "_loop x";
  std::set<CallKind> Calls = callsOf(G);
  std::string Text = "Theorem " + Name + "_error : forall c";
  if (!Calls.empty())
    Text += ',';
  for (const CallKind &Call : Calls)
    Text.append("\n  (forall t, accurate (c t) ")
        .append(joined(Call, " "))
        .append(") ->");
  if (!Calls.empty())
    Text += "\n  forall";
  return Text + " x n, always_admitted" + Applied + " ->\n  safe_after n c" +
         Applied + " /\\\n  Rabs (machine_after n c" + Applied +
         " - ideal_after n" + Applied + ')' + atMost(Bound) +
         proofBy("check_loop_sound " + hypotheses(Calls), Name);
}

} // namespace roundoff::coq
