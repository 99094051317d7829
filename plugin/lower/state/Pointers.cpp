// The part of Access that adds to pointers, compares and subtracts them.

#include "lower/state/Access.h"

using namespace clang;

namespace roundoff::lowering {

namespace {

constexpr const char *UnrelatedFault =
    "how these two pointers relate is not known; pass one pointer and a count";

} // namespace

Value Access::offset(Value Pointer, int64_t Bits) {
  if (Bits == 0)
    return Pointer;
  return S.Math.map(Pointer, [&](Value Address) {
    if (!Address.is(Value::Address))
      return Address;
    Address.Number += Bits;
    return std::abs(Address.Number) < Endless ? Address
                                              : Value::of(Value::OutOfBounds);
  });
}

/// The indices that keep \p Address in its object, or just past it.
Window Access::indicesWithin(Value Address, int64_t Stride) const {
  const Object *Whole = S.Store.find(Address.Id);
  if (!Whole)
    S.Track.refuse("this object's lifetime has ended");
  if (Whole->Declared->isVariablyModifiedType())
    expectSized(Whole);
  int64_t First = (Whole->Extent.Begin - Address.Number) / Stride;
  int64_t Last = (Whole->Extent.End - Address.Number) / Stride;
  return {std::min(First, Last), std::max(First, Last) + 1};
}

const Access::Stepped *Access::stepsOf(Value Pointer) const {
  auto Found =
      Pointer.is(Value::Chosen) ? Steps.find(&Pointer.choice()) : Steps.end();
  return Found == Steps.end() ? nullptr : &Found->second;
}

Value Access::advance(Value Pointer, Value Index, int64_t Stride,
                      int64_t Count) {
  Value Result = elements(Pointer, Index, Stride, Count);
  if (!Result.is(Value::Chosen))
    return Result;
  Stepped Made = {Pointer, Index, Stride};
  if (const Stepped *Earlier = stepsOf(Pointer);
      Earlier && Index.is(Value::Integer))
    Made = {elements(Earlier->Base, Index, Stride, Endless), Earlier->Index,
            Earlier->Stride};
  if (Made.Base.is(Value::Address)) {
    Steps[&Result.choice()] = Made;
    Result.choice().Used = Result;
  }
  return Result;
}

Value Access::elements(Value Pointer, Value Index, int64_t Stride,
                       int64_t Count) {
  if (Stride == 0)
    S.Track.refuse("the size of these elements is not known when compiling; "
                   "give the array constant dimensions");
  Value Outside = Value::of(Value::OutOfBounds);
  return S.Math.map(Pointer, [&](Value Address) {
    if (!Address.is(Value::Address))
      return Index.is(Value::Integer) && Index.Number == 0 ? Address : Outside;
    if (std::optional<Value> Far = Shifted.advance(Address, Index, Stride))
      return *Far;
    Window Indices = Count == Endless ? indicesWithin(Address, Stride)
                                      : Window{0, Count + 1};
    if (const Object *Whole = S.Store.find(Address.Id);
        Whole && Whole->Source && Count == Endless &&
        S.Types.size(Whole->Declared) == std::abs(Stride))
      Whole->Source->IsSubscripted = true;
    auto Element = [&](int64_t K) {
      if (K < Indices.Begin || K >= Indices.End)
        return Outside;
      Value Result = offset(Address, K * Stride);
      if (K != 0 || Count != Endless)
        Result.PastEnd = Count != Endless && (K == Count || Address.PastEnd);
      return Result;
    };
    if (Index.is(Value::Integer))
      return Element(Index.Number);
    return S.Math.cases(Index, Indices.Begin, Indices.End - 1, Outside,
                        Element);
  });
}

Value Access::compareAddresses(Op Code, Value A, Value B) {
  if (A.isFaulty() || B.isFaulty())
    return settle(A.isFaulty() ? A : B, Shape{Type::boolean()});
  if (Shifted.find(A) || Shifted.find(B)) {
    if (std::optional<Sum> Distance = Shifted.distance(A, B))
      return Shifted.compare(Code, *Distance);
    if (!A.is(Value::Null) && !B.is(Value::Null))
      S.Track.refuse(UnrelatedFault);
    return compareAddresses(Code, Shifted.baseOf(A), Shifted.baseOf(B));
  }
  if (!S.Math.Watchers.empty() && A.is(Value::Address) && A.Id == B.Id)
    S.Math.noteGap(B.Number - A.Number, B.Number - A.Number);
  if (A.Kind == B.Kind && A.Id == B.Id && A.Ref == B.Ref)
    return Value::boolean(Code == Op::Equal  ? A.Number == B.Number
                          : Code == Op::Less ? A.Number < B.Number
                                             : A.Number <= B.Number);
  if (Code == Op::Equal && (A.is(Value::Null) || B.is(Value::Null))) {
    Value Other = A.is(Value::Null) ? B : A;
    return Other.is(Value::Address) ? Outside.isNull(Other.Id)
                                    : Value::boolean(false);
  }
  // Each unit has a declaration of its own for one function or member.
  if (A.Ref && B.Ref &&
      &static_cast<const Decl *>(A.Ref)->getASTContext() !=
          &static_cast<const Decl *>(B.Ref)->getASTContext())
    S.Track.refuse("a comparison of names from two files is not supported");
  auto ObjectAt = [&](Value Address) {
    return Address.is(Value::Address) ? S.Store.find(Address.Id) : nullptr;
  };
  auto MayMeet = [&](Value Address, Value Other) {
    const Object *Whole = ObjectAt(Address), *Second = ObjectAt(Other);
    if (!Whole)
      return false;
    if (Whole->Source &&
        (Whole->Source->IsIndirect || Whole->Declared->isFunctionType()))
      return true;
    // Past its end another object may start, or another parameter point.
    bool IsOpen = Whole->Source && Whole->Repeats && Second && Second->Source;
    int64_t End = IsOpen ? S.Types.size(Whole->Declared) : Whole->Extent.End;
    return Address.Number != 0 &&
           (Address.Number >= End || (IsOpen && Address.Number < 0));
  };
  if (Code != Op::Equal || MayMeet(A, B) || MayMeet(B, A))
    S.Track.refuse(UnrelatedFault);
  return Value::boolean(false);
}

/// As a test of the index, whose range can then end a loop up to `p + n`.
std::optional<Value> Access::equalByIndex(Value Pointer, Value Other) {
  const Stepped *Made = stepsOf(Pointer);
  if (!Made || !Other.is(Value::Address) || Other.Id != Made->Base.Id)
    return std::nullopt;
  int64_t Distance = Other.Number - Made->Base.Number;
  int64_t Index = Distance / Made->Stride;
  Type T = S.Math.typeOf(Made->Index);
  if (Distance % Made->Stride != 0 || Index < T.least() || Index > T.largest())
    return Value::boolean(false);
  return S.Math.binary(Op::Equal, Made->Index, S.Math.integer(Index, T));
}

Value Access::compare(Op Code, Value A, Value B) {
  if (Code == Op::Equal)
    if (std::optional<Value> Same =
            A.is(Value::Chosen) ? equalByIndex(A, B) : equalByIndex(B, A))
      return *Same;
  return S.Math.map(A, [&](Value First) {
    return S.Math.map(
        B, [&](Value Second) { return compareAddresses(Code, First, Second); });
  });
}

Value Access::difference(Value A, Value B, int64_t Stride, Type Result) {
  return S.Math.map(A, [&](Value First) {
    return S.Math.map(B, [&](Value Second) {
      if (First.isFaulty() || Second.isFaulty())
        return settle(First.isFaulty() ? First : Second, Shape{Result});
      if (std::optional<Sum> Bits = Shifted.distance(First, Second);
          Bits && First.Id != Second.Id && Stride != 0)
        return S.Math.convert(Shifted.quotient(*Bits, Stride), Result);
      if (First.Kind != Second.Kind || First.Id != Second.Id || Stride == 0)
        S.Track.refuse("the distance between these two pointers is not known; "
                       "pass one pointer and a count");
      return S.Math.integer((First.Number - Second.Number) / Stride, Result);
    });
  });
}

} // namespace roundoff::lowering
