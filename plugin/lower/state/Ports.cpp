// The part of Access for volatile objects.

#include "lower/state/Access.h"

namespace roundoff::lowering {

void Access::refuseVolatile() const {
  S.Track.refuse(
      "a volatile object may change at any time; read one number with a "
      "ROUNDOFF_RANGE, or pass its value in as a parameter");
}

bool Access::isPort(Value Pointer, Shape Form) {
  bool Holds = !Form.IsPointer && !IsSealed && S.Math.TrustsRanges, Any = false;
  S.Math.map(Pointer, [&](Value Address) {
    if (!Address.is(Value::Address))
      return Value();
    const Object *Whole = S.Store.find(Shifted.baseOf(Address).Id);
    Holds &= Whole && Whole->Source &&
             Whole->Source->Kind != Origin::Argument && !Whole->Source->IsFresh;
    Any = true;
    return Value();
  });
  return Holds && Any;
}

Value Access::loadPort(Value Pointer, Shape Form, bool MayCount) {
  auto Read = [&](Value Address) {
    bool IsForeign = false;
    const Cell *Leaf = cell(Address, Form, &IsForeign);
    if (!Leaf)
      return Value::of(IsForeign ? Value::Aliased : Value::OutOfBounds);
    const Value Made = Stored.readPort(Address.Id, *Leaf);
    if (const Node &N = S.Nodes[Made.Id];
        N.Code == Op::Input && !S.Nodes.program().Inputs[N.Payload].Lo &&
        (!MayCount || Form.Number.isFloat()))
      refuseVolatile();
    return Made;
  };
  return use(S.Math.map(Shifted.resolve(Pointer), Read), Form);
}

void Access::storePort(Value Pointer, Shape Form, Value Content) {
  Pointer = Shifted.resolve(Pointer);
  S.Math.map(Pointer, [&](Value Address) {
    Cell *Leaf = cell(Address, Form);
    if (Leaf && Leaf->Overlaid)
      S.Track.refuse("a write to a volatile union is not supported");
    if (Leaf)
      Stored.writePort(Address.Id, *Leaf, Content);
    return Value();
  });
  store(Pointer, Form, Content);
}

void Access::expectPrivate(Value Pointer) {
  S.Math.map(Pointer, [&](Value Address) {
    Address = Shifted.baseOf(Address);
    const Object *Whole =
        Address.is(Value::Address) ? S.Store.find(Address.Id) : nullptr;
    if (Whole && (Whole->Source || Whole->IsReadOnly || HasPublished))
      refuseVolatile();
    return Value();
  });
}

} // namespace roundoff::lowering
