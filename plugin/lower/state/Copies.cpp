// The part of Access that copies and clears whole objects.

#include "lower/state/Access.h"

using namespace clang;

namespace roundoff::lowering {

namespace {

/// The longest run of padding that one write spoils.
constexpr int64_t PaddingBits = 128;

} // namespace

Access::Leaves Access::leavesOf(QualType T) {
  Leaves All;
  S.Types.visit(T, {0, S.Types.size(T)}, [&](const Part &P) {
    if (P.Leaf)
      All.push_back({P.Offset, *P.Leaf});
    S.Store.checkRoom(All.size());
  });
  return All;
}

void Access::spoil(Value To, int64_t Bits) {
  Met Seen;
  for (int64_t At = 0; At < Bits; At += PaddingBits)
    write(To, {{}, bitsShape(std::min(Bits - At, PaddingBits)), At},
          Aliasing::Any, Writing::Padding, Seen);
}

/// A copy of \p Bits bits may change those that none of its leaves holds, and
/// another member of a union may see that.
void Access::spoilPadding(Value To, Leaves All, int64_t Bits, Met Seen) {
  llvm::sort(All, [](Leaf A, Leaf B) { return A.Offset < B.Offset; });
  All.push_back({Bits, {}});
  int64_t End = 0;
  for (const Leaf &Each : All) {
    if (Each.Offset > End && Seen.Foreign)
      S.Track.refuse("type punning is not supported for a struct with padding; "
                     "use memcpy");
    spoil(offset(To, End), Each.Offset - End);
    End = std::max(End, Each.Offset + Each.Form.Size);
  }
}

/// \p Bits is the size of what \p All lie in, or 0 to leave the rest alone.
void Access::transfer(Value To, Value From, const Leaves &All, int64_t Bits,
                      Aliasing Read, Aliasing Write) {
  SmallVector<Value, 16> Contents;
  for (const Leaf &Each : All) {
    if (From.is(Value::Unset))
      Contents.push_back(Each.Form.IsPointer
                             ? Value::of(Value::Null)
                             : S.Math.integer(0, Each.Form.Number));
    else
      Contents.push_back(peek(offset(From, Each.Offset), Each.Form, Read));
    if (Contents.back().is(Value::OutOfBounds))
      S.Track.refuse(faultOf(Contents.back()));
  }
  Met Seen;
  auto WriteAll = [&](Writing Mode) {
    for (size_t K = 0; K < All.size(); ++K)
      write(To, {Contents[K], All[K].Form, All[K].Offset}, Write, Mode, Seen);
  };
  WriteAll(Writing::Plainly);
  if (!Seen.Overlaid)
    return;
  if (Bits > 0)
    spoilPadding(To, All, Bits, Seen);
  // The members of a union that is copied whole do not displace each other.
  WriteAll(Writing::Alone);
}

SmallVector<Value, 16> Access::contents(Value Address, QualType T) {
  SmallVector<Value, 16> All;
  for (const Leaf &Each : leavesOf(T)) {
    Value Content = peek(offset(Address, Each.Offset), Each.Form);
    All.push_back(Content.isFaulty() ? Value() : settle(Content, Each.Form));
  }
  return All;
}

void Access::copy(Value To, Value From, QualType T, Aliasing How,
                  Aliasing Write) {
  if (T.isVolatileQualified())
    refuseVolatile();
  if (From.isFaulty())
    S.Track.refuse(faultOf(From));
  // A copy of a union, alone or in something larger, takes all of its bits.
  Leaves All = leavesOf(T);
  for (size_t K = 1; K < All.size() && How == Aliasing::Typed; ++K)
    if (All[K].Offset < All[K - 1].Offset + All[K - 1].Form.Size)
      How = Aliasing::InUnion;
  transfer(To, From, All, S.Types.size(T), How, Write);
}

void Access::zero(Value To, QualType T) {
  transfer(To, {}, leavesOf(T), S.Types.size(T), Aliasing::Typed,
           Aliasing::Typed);
}

void Access::copyBits(Value To, Value From, int64_t Bits) {
  const Object *Whole = To.is(Value::Address) ? S.Store.find(To.Id) : nullptr;
  if (!Whole)
    S.Track.refuse("the destination of this call is not one known object");
  if (Bits > 0)
    expectSized(Whole);
  Window Within = {To.Number, To.Number + Bits};
  if (Within.Begin < Whole->Extent.Begin || Within.End > Whole->Extent.End)
    S.Track.refuse(faultOf(Value::of(Value::OutOfBounds)));
  Leaves All;
  S.Store.visit(*Whole, Within, [&](const Part &P) {
    if (!P.Leaf)
      return;
    int64_t Begin = std::max(P.Offset, Within.Begin);
    int64_t Width = std::min(P.Offset + P.Leaf->Size, Within.End) - Begin;
    All.push_back({Begin - Within.Begin,
                   Width == P.Leaf->Size ? *P.Leaf : bitsShape(Width)});
    S.Store.checkRoom(All.size());
  });
  transfer(To, From, All, 0, Aliasing::Any, Aliasing::Any);
}

} // namespace roundoff::lowering
