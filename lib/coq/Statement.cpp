#include "coq/Statement.h"

#include "coq/Spelling.h"
#include "nlexpr/Cone.h"

namespace roundoff::coq {

namespace {

/// An expression of the machine that grows longer than this gets a name.
constexpr size_t LongExpression = 400;
constexpr size_t MaxPreconditionLength = 20000;

/// From the loosest to the tightest. It is the same in C and in Coq, as far as
/// it goes: the operands of `&&` and `||` always get parentheses.
enum class Binding : uint8_t { Choice, Logic, Sum, Product, Sign, Call, Atom };

struct Term {
  std::string Text;
  Binding Outermost = Binding::Atom;

  std::string as(Binding Least) const {
    return Outermost < Least ? '(' + Text + ')' : Text;
  }
};

class StatementWriter {
public:
  explicit StatementWriter(const Graph &G) : G(G), P(G.Source) {}

  std::optional<Statement> write() && {
    for (auto [In, Id] : G.Inputs)
      writeInput(P.Inputs[In], Id);
    if (!G.Preconditions.empty() && !writePreconditions())
      return std::nullopt;
    writeBody();
    return std::move(Result);
  }

private:
  std::string formatAt(NodeId Id) const { return formatName(G.format(Id)); }

  Term infix(NodeId Id, std::string Symbol, Binding Own) const {
    const Node &N = P.Nodes[Id];
    if (Finish How = G.Nodes.at(Id).How; How != Finish::Rounds)
      Symbol += How == Finish::MayRound ? '?' : '!';
    Binding Right = Own == Binding::Sum ? Binding::Product : Binding::Sign;
    return {Terms.at(N.Operands[0]).as(Own) + ' ' + Symbol + ' ' +
                Terms.at(N.Operands[1]).as(Right),
            Own};
  }

  /// Nothing unless \p Id is a rounded sum with an exact product of its own.
  std::optional<Term> fusedSum(NodeId Id) const {
    auto [First, Addend, None] = P.Nodes[Id].Operands;
    const Node &Product = P.Nodes[First];
    if (G.Nodes.at(Id).How != Finish::Rounds || Product.Code != Op::Mul ||
        G.Nodes.at(First).How != Finish::Keeps ||
        Terms.at(First).Outermost == Binding::Atom)
      return std::nullopt;
    return applied("fma", {Product.Operands[0], Product.Operands[1], Addend});
  }

  Term applied(std::string Text, std::initializer_list<NodeId> Operands) const {
    for (NodeId Operand : Operands)
      Text += ' ' + Terms.at(Operand).as(Binding::Atom);
    return {Text, Binding::Call};
  }

  Term logic(const Node &N, const char *Symbol, Binding Least) const {
    return {Terms.at(N.Operands[0]).as(Least) + Symbol +
                Terms.at(N.Operands[1]).as(Least),
            Binding::Logic};
  }

  Term call(const Node &N, const std::string &Callee) const {
    return {Callee + " (" + Terms.at(N.Operands[0]).Text + ')', Binding::Call};
  }

  Term termFor(NodeId Id) const {
    if (const std::optional<Rational> &Value = G.Nodes.at(Id).Literal)
      return {rational(*Value), *Value < 0 ? Binding::Sign : Binding::Atom};
    const Node &N = P.Nodes[Id];
    switch (N.Code) {
    case Op::Add:
      return fusedSum(Id).value_or(infix(Id, "+", Binding::Sum));
    case Op::Sub:
      return infix(Id, "-", Binding::Sum);
    case Op::Mul:
      return infix(Id, "*", Binding::Product);
    case Op::Div:
      return infix(Id, "/", Binding::Product);
    case Op::Neg:
      return {'-' + Terms.at(N.Operands[0]).as(Binding::Call), Binding::Sign};
    case Op::Abs:
      return call(N, "fabs");
    case Op::Sqrt:
      return call(N, "sqrt");
    case Op::Convert:
      return call(N, (G.Nodes.at(Id).How == Finish::MayRound ? "fusable_from "
                                                             : "from ") +
                         formatAt(N.Operands[0]));
    case Op::Call:
      return call(N, "call " + functionName(N.Callee) + ' ' +
                         rational(P.Constants[N.Payload]));
    case Op::Min:
      return applied("fmin", {N.Operands[0], N.Operands[1]});
    case Op::Max:
      return applied("fmax", {N.Operands[0], N.Operands[1]});
    case Op::Less:
      return logic(N, " < ", Binding::Sum);
    case Op::LessEqual:
      return logic(N, " <= ", Binding::Sum);
    case Op::Equal:
      return logic(N, " == ", Binding::Sum);
    case Op::And:
      return logic(N, " && ", Binding::Atom);
    case Op::Or:
      return logic(N, " || ", Binding::Atom);
    case Op::Not:
      return {"! " + Terms.at(N.Operands[0]).as(Binding::Atom), Binding::Logic};
    case Op::Select:
      return {Terms.at(N.Operands[0]).as(Binding::Logic) + " ? " +
                  Terms.at(N.Operands[1]).as(Binding::Logic) + " : " +
                  Terms.at(N.Operands[2]).Text,
              Binding::Choice};
    default:
      return Terms.at(Id);
    }
  }

  void writeInput(const Input &In, NodeId Id) {
    auto End = [](const std::optional<Rational> &Value) {
      return Value ? rational(*Value) : "_";
    };
    std::string Name = Names.fresh(In.Name);
    bool IsFresh = G.Repeats && G.Repeats->Fresh.count(Id) != 0;
    Result.Text += (IsFresh ? "  read " : "  input ") + Name + " : " +
                   (P.isReal(In) ? "Rounded " : "Exact ") + formatAt(Id);
    if (In.Lo || In.Hi)
      Result.Text += " in [" + End(In.Lo) + ", " + End(In.Hi) + ']';
    Result.Text += Name == In.Name ? ";\n" : "; " + comment(In.Name) + '\n';
    Result.Named.push_back(Id);
    Result.LineOf[Id] = ++Lines;
    Terms[Id] = {Name};
  }

  /// They are written in full, since a local is something the machine runs.
  bool writePreconditions() {
    for (const auto &[Id, N] : G.Nodes) {
      Term Whole = termFor(Id);
      // The body writes each operation anew, but keeps literals and inputs.
      if (!N.Literal && P.Nodes[Id].Code != Op::Input)
        Whole.Text.resize(std::min(Whole.Text.size(), MaxPreconditionLength));
      Terms[Id] = std::move(Whole);
    }
    for (auto [Left, Relation, Right] : G.Preconditions) {
      const char *Symbol = Relation == Op::Less    ? " < "
                           : Relation == Op::Equal ? " = "
                                                   : " <= ";
      std::string Test =
          Terms[Left].as(Binding::Sum) + Symbol + Terms[Right].as(Binding::Sum);
      if (Test.size() >= MaxPreconditionLength)
        return false;
      Result.Text += wrapped("assume " + Test + ';');
      Result.Named.insert(Result.Named.end(), {Left, Right});
    }
    return true;
  }

  /// Gives \p Id its term, and a line if it needs one.
  void writeNode(NodeId Id) {
    const GraphNode &N = G.Nodes.at(Id);
    if (N.Uses == 0 || P.Nodes[Id].Code == Op::Input ||
        !Written.insert(Id).second)
      return;
    Term &Own = Terms[Id] = termFor(Id);
    if (N.Literal || (N.Uses == 1 &&
                      (Id == G.Output || (!N.CrossesFormats &&
                                          Own.Text.size() <= LongExpression))))
      return;
    std::string Name = Names.fresh("t" + std::to_string(++Locals));
    writeLine("local " + Name, Id);
    Own = {Name};
  }

  void writeLine(const std::string &Head, NodeId Value) {
    Result.Text += wrapped(Head + " : " + formatAt(Value) +
                           " := " + Terms.at(Value).Text + ';');
    Result.Named.push_back(Value);
    ++Lines;
  }

  void writeState(const std::vector<Loop::Carried> &State) {
    ConeFinder Cones(P);
    for (auto [Current, Before, Next] : State) {
      for (NodeId Id : Cones.cone({Before}))
        if (G.Nodes.count(Id) != 0)
          writeNode(Id);
      Terms[Current] = {Names.fresh(P.Inputs[P.Nodes[Current].Payload].Name)};
      writeLine("state " + Terms[Current].Text, Before);
      Result.Named.push_back(Current);
      Result.LineOf[Current] = Lines;
    }
  }

  void writeBody() {
    const std::vector<Loop::Carried> None,
        &State = G.Repeats ? G.Repeats->State : None;
    writeState(State);
    for (const auto &[Id, N] : G.Nodes)
      writeNode(Id);
    for (auto [Current, Before, Next] : State)
      writeLine("next " + Terms[Current].Text, Next);
    Result.Text += wrapped("output " + formatAt(G.Output) +
                           " := " + Terms[G.Output].Text + '.');
    Result.Named.push_back(G.Output);
  }

  const Graph &G;
  const Program &P;
  Namer Names;
  std::map<NodeId, Term> Terms;
  std::set<NodeId> Written;
  size_t Lines = 0, Locals = 0;
  Statement Result;
};

} // namespace

std::optional<Statement> writeStatement(const Graph &G) {
  return StatementWriter(G).write();
}

} // namespace roundoff::coq
