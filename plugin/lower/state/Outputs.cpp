#include "lower/state/Outputs.h"

#include "lower/state/Names.h"

#include "llvm/ADT/SmallPtrSet.h"

using namespace clang;

namespace roundoff::lowering {

namespace {

struct Candidate {
  Description Leaf;
  NodeId Result;
  NodeId Reference = NoNode;
};

/// Whether the leaf is in a union of the standard library, such as that of
/// std::optional, beside which another output tells whether it is there.
bool mayBeAbsent(const Description &Leaf) {
  return llvm::any_of(Leaf.Ways.front(), [](const ValueDecl *D) {
    const auto *Field = dyn_cast<FieldDecl>(D);
    return Field && Field->getParent()->isUnion() &&
           Field->getParent()->getEnclosingNamespaceContext()->isStdNamespace();
  });
}

class OutputFinder {
public:
  OutputFinder(State &S, Claims &Said, Inputs &Outside, Access &Cells)
      : S(S), Said(Said), Outside(Outside), Cells(Cells) {}

  void addReturned(Value Result, NodeId Reference);
  void addWritten(ObjectId Id);
  void addStored();
  void dropPlainIntegers();
  void emit();

private:
  void add(const Object &Whole, const Origin &Source, const Cell &Leaf,
           Value Content);
  Value withoutNullPaths(Value Content, Value Untouched);
  bool isFloat(const Candidate &C) const {
    return S.Nodes.typeOf(C.Result).isFloat();
  }
  std::string typeName(const Candidate &C) const;
  void checkBudgetsApply(const llvm::SmallPtrSetImpl<const Decl *> &Applied);

  State &S;
  Claims &Said;
  Inputs &Outside;
  Access &Cells;
  std::vector<Candidate> Found;
};

void OutputFinder::add(const Object &Whole, const Origin &Source,
                       const Cell &Leaf, Value Content) {
  if (Leaf.Overlaid)
    Content = Cells.asLastWritten(Content);
  if (Leaf.Form.IsPointer || (Content.is(Value::Punned) && !Content.Ref))
    return;
  Description Known = Outside.describe(Whole, Source, Leaf);
  if (mayBeAbsent(Known))
    Content = S.Math.map(Content, [&](Value Each) {
      return Each.is(Value::Unset) ? S.Math.integer(0, Leaf.Form.Number) : Each;
    });
  if (Content.is(Value::Unset)) {
    if (!Leaf.Form.Number.isFloat() || Leaf.Overlaid)
      return;
    S.Track.refuse(inQuotes(Known.Name) +
                   " is left uninitialised; give it a value on every path");
  }
  std::vector<Problem> &Faults = S.Nodes.program().Refusals;
  size_t Before = Faults.size();
  NodeId Result = S.Math.node(Cells.use(Content, Leaf.Form));
  // No expression reads it, so only its name can say where the fault lies.
  for (size_t K = Before; K < Faults.size(); ++K)
    Faults[K].Message.insert(0, "in " + inQuotes(Known.Name) + ", ");
  Found.push_back({std::move(Known), Result});
}

void OutputFinder::addReturned(Value Result, NodeId Reference) {
  const Object &Whole = *S.Store.find(Result.Id);
  Origin Source{Origin::Referent, "return"};
  llvm::SmallPtrSet<const Cell *, 16> Seen;
  S.Store.visit(Whole, {0, S.Types.size(Whole.Declared)}, [&](const Part &P) {
    if (!P.Leaf)
      return;
    const Cell *Leaf = S.Store.cell(Cells.offset(Result, P.Offset), *P.Leaf);
    if (Seen.insert(Leaf).second)
      add(Whole, Source, *Leaf, Leaf->Current);
  });
  if (Reference != NoNode && Found.empty())
    S.Track.refuse("no number is returned; give it a value on every path");
  if (Reference != NoNode)
    Found.front().Reference = Reference;
}

/// A path that a null check takes, and that leaves a leaf alone, has no such
/// output. The check has no error, so both meanings agree on that path.
Value OutputFinder::withoutNullPaths(Value Content, Value Untouched) {
  if (!Content.is(Value::Chosen) ||
      !Outside.testsOnlyNull(Content.choice().Condition))
    return Content;
  const Choice &Either = Content.choice();
  Value Then = withoutNullPaths(Either.Then, Untouched);
  Value Else = withoutNullPaths(Either.Else, Untouched);
  if (Then == Untouched || Else == Untouched)
    return Then == Untouched ? Else : Then;
  return S.Math.choose(S.Math.symbol(Either.Condition), Then, Else);
}

void OutputFinder::addWritten(ObjectId Id) {
  const Object &Whole = *S.Store.find(Id);
  if (Whole.Source->Kind == Origin::Argument)
    return;
  for (const auto &[Key, Leaf] : Whole.Cells) {
    Value Untouched =
        Whole.Source->IsFresh ? Value() : Value::of(Value::Initial, &Leaf, Id);
    if (Leaf.Current == Untouched || Cells.Stored.isPort(Leaf))
      continue;
    const Value Content = withoutNullPaths(Leaf.Current, Untouched);
    add(Whole, *Whole.Source, Leaf,
        Cells.Stored.isShadowed(Id) ? Cells.Stored.read(Id, Leaf, Content)
                                    : Content);
  }
}

void OutputFinder::addStored() {
  for (auto &[Leaf, Content] : Cells.Stored.outputs())
    Found.push_back({std::move(Leaf), S.Math.node(Content)});
}

void OutputFinder::dropPlainIntegers() {
  auto IsPlain = [&](const Candidate &C) {
    return C.Reference == NoNode && !S.Math.dependsOnFloat(C.Result);
  };
  // A template's instantiation for integers has only these.
  if (!llvm::all_of(Found, IsPlain))
    llvm::erase_if(Found, IsPlain);
}

std::string OutputFinder::typeName(const Candidate &C) const {
  if (S.Options.Precision && isFloat(C)) {
    Format Used = *S.Options.Precision;
    return Binary16.holds(Used)   ? "_Float16"
           : BFloat16.holds(Used) ? "__bf16"
           : Binary32.holds(Used) ? "float"
           : Binary64.holds(Used) ? "double"
                                  : "__float128";
  }
  return C.Leaf.Declared.getCanonicalType().getUnqualifiedType().getAsString(
      S.context().getPrintingPolicy());
}

void OutputFinder::checkBudgetsApply(
    const llvm::SmallPtrSetImpl<const Decl *> &Applied) {
  for (const ParmVarDecl *Parameter : S.Root.parameters())
    for (const Claim &Budget : Said.on(*Parameter))
      if (Budget.describesOutput() && !Applied.contains(Parameter))
        S.Track.invalid(S.context().getSourceManager().getFileLoc(Budget.Where),
                        Budget.Name + " stands on " +
                            inQuotes(Parameter->getName()) +
                            ", which holds no output; put it before the "
                            "return type");
}

void OutputFinder::emit() {
  bool HasFloats =
      llvm::any_of(Found, [&](const Candidate &C) { return isFloat(C); });
  llvm::SmallPtrSet<const Decl *, 4> Applied;
  std::vector<Output> Outputs;
  for (const Candidate &C : Found) {
    Output Out{C.Leaf.Name, typeName(C), C.Result};
    Out.Reference = C.Reference;
    bool HasOwn = false;
    for (const Route &Way : C.Leaf.Ways)
      for (const ValueDecl *D : Way)
        if (Said.addBudgets(*D, Out)) {
          Applied.insert(D);
          HasOwn = true;
        }
    if (!HasOwn && (isFloat(C) || !HasFloats || Out.hasReference()))
      Said.addBudgets(S.Root, Out);
    for (const Route &Way : C.Leaf.Ways)
      for (const ValueDecl *D : Way)
        if (Said.addPeriod(*D, Out))
          Applied.insert(D);
    if (!Out.Period && (isFloat(C) || !HasFloats))
      Said.addPeriod(S.Root, Out);
    Outputs.push_back(std::move(Out));
  }

  std::vector<Hazard> &Hazards = S.Flow.hazards();
  if (Outputs.empty() && !S.Nodes.program().Assertions.empty() &&
      llvm::none_of(Said.on(S.Root), std::mem_fn(&Claim::describesOutput)))
    return checkBudgetsApply(Applied);
  if (Outputs.empty() && !Hazards.empty())
    throw Refusal{std::move(Hazards.front().What), true};
  if (Outputs.empty() && S.Loops.Met)
    throw Refusal{std::move(*S.Loops.Met), true};
  if (Outputs.empty() && !S.Flow.running())
    S.Track.refuse("no path through the function returns, and it has no "
                   "ROUNDOFF_ASSERT or volatile write to analyse");
  checkBudgetsApply(Applied);
  if (Outputs.empty())
    S.Track.invalid(S.Root.getLocation(),
                    "there is no output to bound; return a number, or write "
                    "one through a pointer");
  // One output is enough: if a hazard may be reached, the function is refused.
  NodeId &First = Outputs.front().Value;
  for (Hazard &Each : llvm::reverse(Hazards)) {
    NodeId Fault =
        S.Nodes.undefined(S.Nodes.typeOf(First), std::move(Each.What));
    First = S.Nodes.select(S.Math.node(Each.Reached), Fault, First);
    S.Track.step();
  }
  makeNamesUnique(Outputs);
  S.Nodes.program().Outputs = std::move(Outputs);
}

} // namespace

void addOutputs(State &S, Claims &Said, Inputs &Outside, Access &Cells,
                Value Result, NodeId Reference) {
  OutputFinder Finder(S, Said, Outside, Cells);
  if (Result.is(Value::Address))
    Finder.addReturned(Result, Reference);
  if (S.Flow.running())
    for (ObjectId Id : std::vector<ObjectId>(Outside.objects()))
      Finder.addWritten(Id);
  Finder.addStored();
  Finder.dropPlainIntegers();
  Finder.emit();
}

} // namespace roundoff::lowering
