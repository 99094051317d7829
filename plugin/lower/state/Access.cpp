#include "lower/state/Access.h"

#include "lower/state/Fragments.h"

#include "clang/AST/Attr.h"
#include "clang/AST/DeclCXX.h"

using namespace clang;

namespace roundoff::lowering {

/// Without a size, every access would seem to be out of bounds.
void Access::expectSized(const Object *Whole) const {
  if (Whole && Whole->Source && Whole->Extent.End == 0)
    S.Track.refuse("the size of what " + inQuotes(Whole->Source->Name) +
                   " holds is not known when compiling; give it a complete "
                   "type with constant dimensions");
}

Cell *Access::cell(Value Address, Shape Form, bool *IsForeign) {
  if (!Address.is(Value::Address))
    return nullptr;
  const Object *Owner = IsSealed ? S.Store.find(Address.Id) : nullptr;
  if (Owner && Owner->Source)
    S.Track.refuse("this initialiser uses " + inQuotes(Owner->Source->Name) +
                   ", which is not a constant; give the variable that it "
                   "initialises a ROUNDOFF_RANGE");
  Cell *Found = S.Store.cell(Address, Form, IsForeign);
  if (!Found)
    expectSized(S.Store.find(Address.Id));
  if (Shifted.find(Address.Id) && (!Found || Found->Overlaid || Form.IsPointer))
    S.Track.refuse("in a loop of unknown length, an index may pick numbers of "
                   "the array's own type only, and no pointers or unions");
  return Found;
}

Aliasing Access::allowed(Aliasing How) const {
  return S.Flags.hasStrictAliasing() ? How : Aliasing::Any;
}

Value Access::contentOf(ObjectId Owner, Cell &Leaf) {
  if (S.Order.isOpen() && !IsSealed && !S.Store.find(Owner)->IsReadOnly)
    S.Order.read(Leaf.Uses);
  const Value Content = S.Flow.resolved(Leaf.Current);
  return S.Loops.areAny() ? Stored.read(Owner, Leaf, Content) : Content;
}

/// The bits at \p Address, where its object has no leaf of this shape.
Value Access::gather(Value Address, Shape Form) {
  Pieces All;
  Window Bits = {Address.Number, Address.Number + Form.Size};
  S.Store.visit(*S.Store.find(Address.Id), Bits, [&](const Part &P) {
    Cell *Leaf =
        P.Leaf ? cell(offset(Value::address(Address.Id), P.Offset), *P.Leaf)
               : nullptr;
    // Leaves that overlap agree, so the first that can be read serves.
    if (Leaf)
      All.push_back(
          {contentOf(Address.Id, *Leaf), *P.Leaf, P.Offset - Bits.Begin});
  });
  std::reverse(All.begin(), All.end());
  std::stable_partition(All.begin(), All.end(), [](const Piece &Each) {
    return !hasPlainBits(Each.Form);
  });
  return Puns.made(std::move(All), 0);
}

Value Access::peek(Value Pointer, Shape Form, Aliasing How) {
  How = allowed(How);
  return S.Math.map(Shifted.resolve(Pointer), [&](Value Address) {
    bool IsForeign = false;
    Cell *Found = cell(Address, Form, &IsForeign);
    if (IsForeign && How != Aliasing::Any)
      S.Track.refuse(faultOf(Value::of(Value::Aliased)));
    if (!Found && !IsForeign)
      return Address.isFaulty() ? Address : Value::of(Value::OutOfBounds);
    Value Content =
        Found ? contentOf(Address.Id, *Found) : gather(Address, Form);
    if (How == Aliasing::Typed)
      Content = Puns.without(Content, Value::ByTypedWrite);
    Content.Puns &= ~Value::ByTypedWrite;
    const Object *Whole = ObservesBefore ? S.Store.find(Address.Id) : nullptr;
    if (!Whole || Content.is(Value::Unset) ||
        (Address.Id >= *ObservesBefore && !Whole->Source &&
         !Whole->IsReadOnly && !Whole->IsView))
      return Content;
    return S.Math.observed(settle(Content, Form));
  });
}

Value Access::settle(Value Content, Shape Form) {
  if (Content.is(Value::Initial))
    Content = Outside.valueOf(Content);
  if (Content.is(Value::Punned) && Content.Ref && !Form.IsPointer) {
    Fragments Origins;
    appendOrigins(Origins, Content, Form, {0, Form.Size}, S.Track);
    const std::optional<Value> Same = asWhole(Origins, Form);
    return Same ? settle(*Same, Form) : Puns.read(Content, Form);
  }
  if (Content.isFaulty() && !Form.IsPointer)
    return S.Math.undefined(Form.Number, faultOf(Content));
  if (!Content.is(Value::Chosen))
    return Content;
  const Choice &Either = Content.choice();
  if (Either.Used.is(Value::Unset)) {
    S.Track.step();
    Value Then = settle(Either.Then, Form);
    Either.Used = S.Math.choose(S.Math.symbol(Either.Condition), Then,
                                settle(Either.Else, Form));
    if (Either.Used.is(Value::Chosen))
      Either.Used.choice().Used = Either.Used;
  }
  return Either.Used;
}

Value Access::use(Value Content, Shape Form) {
  if (Content.is(Value::Initial))
    Content = Outside.valueOf(Content);
  if (Content.isFaulty() &&
      (!Content.is(Value::Punned) || !Content.Ref || Form.IsPointer))
    S.Track.refuse(faultOf(Content));
  return settle(Content, Form);
}

Value Access::load(Value Pointer, Shape Form, Aliasing How) {
  return use(peek(Pointer, Form, How), Form);
}

/// Writes \p What over each leaf of the object but \p Kept.
void Access::displace(ObjectId Owner, const Piece &What, const Cell *Kept,
                      Aliasing How, Writing Mode) {
  if (Stored.isShadowed(Owner) && Mode != Writing::Padding)
    S.Track.refuse("type punning is not supported in an array that a loop of "
                   "unknown length writes");
  const uint8_t Marks =
      (Kept || Mode == Writing::Padding ? Value::ByMember : 0) |
      (How == Aliasing::Any ? 0 : Value::ByTypedWrite);
  S.Store.visit(*S.Store.find(Owner), What.bits(), [&](const Part &P) {
    Cell *Other = P.Leaf
                      ? cell(offset(Value::address(Owner), P.Offset), *P.Leaf)
                      : nullptr;
    if (!Other || Other == Kept ||
        (Mode == Writing::Padding && !Other->Overlaid))
      return;
    if (!IsSealed)
      S.Order.write(Other->Uses);
    const Piece Own = {What.Content, What.Form, What.Offset - P.Offset};
    S.Store.write(Owner, *Other,
                  Puns.cover(Other->Current, *P.Leaf, Own, Marks));
  });
}

/// \p What lies at its offset from \p Pointer.
void Access::write(Value Pointer, const Piece &What, Aliasing How, Writing Mode,
                   Met &Seen) {
  if (Pointer.is(Value::Chosen)) {
    const Choice &Either = Pointer.choice();
    S.Flow.branch(
        S.Math.symbol(Either.Condition),
        [&] { write(Either.Then, What, How, Mode, Seen); },
        [&] { write(Either.Else, What, How, Mode, Seen); });
    S.Flow.expectRunning();
    return;
  }
  Pointer = offset(Pointer, What.Offset);
  if (Shifted.find(Pointer)) {
    if (Mode == Writing::Padding)
      return;
    if (Value Cases = Shifted.resolve(Pointer); Cases != Pointer)
      return write(Cases, {What.Content, What.Form}, How, Mode, Seen);
  }
  const Value Content = What.Content;
  const Shape Form = What.Form;
  How = allowed(How);
  if (Mode == Writing::Padding) {
    if (Pointer.is(Value::Address))
      displace(Pointer.Id, {Content, Form, Pointer.Number}, nullptr, How, Mode);
    return;
  }
  bool IsForeign = false;
  Cell *Target = cell(Pointer, Form, &IsForeign);
  if (IsForeign && How != Aliasing::Any)
    S.Track.refuse(faultOf(Value::of(Value::Aliased)));
  if (!Target && !IsForeign)
    S.Track.refuse(
        faultOf(Pointer.isFaulty() ? Pointer : Value::of(Value::OutOfBounds)));
  if (S.Store.find(Pointer.Id)->IsReadOnly)
    S.Track.refuse("this writes to a constant; remove the cast that allows it");
  if (Form.IsPointer && S.Store.find(Pointer.Id)->Source)
    S.Math.map(Content, [&](Value Address) {
      const Object *Whole =
          Address.is(Value::Address) ? S.Store.find(Address.Id) : nullptr;
      HasPublished |= Whole && !Whole->Source;
      return Value();
    });
  if (!IsSealed && Target)
    S.Order.write(Target->Uses);
  if (!IsSealed && Written)
    Written->insert(Pointer.Id);
  if (S.Loops.areAny())
    Stored.noteWrite(Pointer.Id);
  const bool IsOverlaid = IsForeign || Target->Overlaid;
  if (IsOverlaid && Mode == Writing::Plainly)
    displace(Pointer.Id, {Content, Form, Pointer.Number}, Target, How, Mode);
  if (Target)
    S.Store.write(Pointer.Id, *Target, Content);
  Seen.Overlaid |= IsOverlaid;
  Seen.Foreign |= IsForeign;
}

void Access::store(Value Pointer, Shape Form, Value Content, Aliasing How) {
  if (Form.IsPointer == Content.isNumber())
    S.Track.refuse("this value does not have the type of the place that it "
                   "goes to; declare the function with a prototype");
  if (!Form.IsPointer && S.Math.typeOf(Content) != Form.Number)
    Content = S.Math.convert(Content, Form.Number);
  put(Pointer, Form, Content, How);
}

void Access::put(Value Pointer, Shape Form, Value Content, Aliasing How) {
  Met Seen;
  write(Pointer, {Content, Form}, How, Writing::Plainly, Seen);
}

void Access::expectRecord(Value Pointer, QualType Record) {
  const RecordDecl *Wanted = Record->getAsRecordDecl();
  if (!Wanted || Record->isIncompleteType() || Wanted->hasAttr<MayAliasAttr>())
    return;
  // Nothing can be read through an empty class, which serves as a tag.
  if (const auto *Class = Record->getAsCXXRecordDecl();
      Class && Class->isEmpty())
    return;
  S.Math.map(Pointer, [&](Value Address) {
    const Object *Whole =
        Address.is(Value::Address) ? S.Store.find(Address.Id) : nullptr;
    bool Found = !Whole;
    if (Whole)
      S.Store.visit(*Whole, {Address.Number, Address.Number + 1},
                    [&](const Part &P) {
                      const RecordDecl *Own = P.Declared->getAsRecordDecl();
                      if (!Own || P.Offset != Address.Number)
                        return;
                      Found |= &Own->getASTContext() == &Wanted->getASTContext()
                                   ? declaresSameEntity(Own, Wanted)
                                   : Own->getName() == Wanted->getName() &&
                                         S.Types.areAlike(P.Declared, Record);
                    });
    if (!Found)
      S.Track.refuse("type punning is not supported; the object is not known "
                     "to be a " +
                     inQuotes(Record.getUnqualifiedType().getAsString(
                         S.context().getPrintingPolicy())));
    return Value();
  });
}

} // namespace roundoff::lowering
