// Loads, stores and pointer arithmetic, through pointers that may be a choice
// of addresses.

#ifndef ROUNDOFF_LOWER_STATE_ACCESS_H
#define ROUNDOFF_LOWER_STATE_ACCESS_H

#include "lower/loops/Elements.h"
#include "lower/state/Overlays.h"

#include <set>

namespace roundoff::lowering {

class Access {
public:
  Access(State &S, Inputs &Outside)
      : Shifted(S), Stored(S, Outside, *this, Shifted), S(S), Outside(Outside),
        Puns(S, Outside) {}

  /// The content as it is, which may be faulty or not yet an input.
  Value peek(Value Pointer, Shape Form, Aliasing How = Aliasing::Typed);
  Value load(Value Pointer, Shape Form, Aliasing How = Aliasing::Typed);
  /// Converts a number to the leaf's own type first.
  void store(Value Pointer, Shape Form, Value Content,
             Aliasing How = Aliasing::Typed);
  /// Stores a content as peek() gives it.
  void put(Value Pointer, Shape Form, Value Content, Aliasing How);
  /// The content that \p All make up.
  Value overlay(Pieces All) { return Puns.made(std::move(All), 0); }
  /// \p Content as a number or pointer. A fault that only some paths have
  /// becomes an Undefined node.
  Value use(Value Content, Shape Form);
  /// The same, for a fault that all paths have too.
  Value settle(Value Content, Shape Form);

  /// Whether a volatile access goes to what exists before the call.
  bool isPort(Value Pointer, Shape Form);
  /// Each read is a new input, and each write an output. Only if \p MayCount,
  /// an integer needs no range.
  Value loadPort(Value Pointer, Shape Form, bool MayCount);
  void storePort(Value Pointer, Shape Form, Value Content);

  /// \p Content, with a fault on each path where another member of its union
  /// was written last.
  Value asLastWritten(Value Content) {
    return Puns.without(Content, Value::ByMember);
  }

  /// What each leaf of a \p T holds.
  llvm::SmallVector<Value, 16> contents(Value Address, clang::QualType T);
  /// \p How is that of the reading.
  void copy(Value To, Value From, clang::QualType T,
            Aliasing How = Aliasing::Typed, Aliasing Write = Aliasing::Typed);
  void zero(Value To, clang::QualType T);
  /// Leaves the overlapping members of a union of \p Bits bits uninitialised.
  void spoil(Value To, int64_t Bits);
  /// As memmove does, or as memset with 0 does if \p From is unset.
  void copyBits(Value To, Value From, int64_t Bits);

  Value offset(Value Pointer, int64_t Bits);
  /// Pointer + Index * Stride. \p Count is the length of the array, if the
  /// source subscripts one.
  Value advance(Value Pointer, Value Index, int64_t Stride,
                int64_t Count = Endless);
  Value compare(Op Code, Value A, Value B);
  Value difference(Value A, Value B, int64_t Stride, Type Result);
  /// Refuses a pointer to a volatile object that other code may change.
  void expectPrivate(Value Pointer);
  /// Refuses a pointer that points to no \p Record.
  void expectRecord(Value Pointer, clang::QualType Record);

  Views Shifted;
  Elements Stored;
  /// While set, nothing that exists before the call may be read or written.
  bool IsSealed = false;
  /// If set, it gathers the objects that are written.
  std::set<ObjectId> *Written = nullptr;
  /// If set, what is read from a constant, or from an object that is older than
  /// this one, stands for its machine value.
  std::optional<ObjectId> ObservesBefore;

private:
  struct Leaf {
    int64_t Offset;
    Shape Form;
  };
  using Leaves = llvm::SmallVector<Leaf, 16>;

  enum class Writing : uint8_t {
    Plainly,
    /// The leaves that overlap it keep their contents.
    Alone,
    /// Only the leaves that share their bits with others change.
    Padding
  };
  /// What a write has met, besides a leaf of its own.
  struct Met {
    bool Overlaid = false, Foreign = false;
  };

  /// A choice of addresses that came about as Base + Index * Stride.
  struct Stepped {
    Value Base, Index;
    int64_t Stride;
  };

  Value elements(Value Pointer, Value Index, int64_t Stride, int64_t Count);
  const Stepped *stepsOf(Value Pointer) const;
  std::optional<Value> equalByIndex(Value Pointer, Value Other);
  Cell *cell(Value Address, Shape Form, bool *IsForeign = nullptr);
  Aliasing allowed(Aliasing How) const;
  Value contentOf(ObjectId Owner, Cell &Leaf);
  Value gather(Value Address, Shape Form);
  void write(Value Pointer, const Piece &What, Aliasing How, Writing Mode,
             Met &Seen);
  void displace(ObjectId Owner, const Piece &What, const Cell *Kept,
                Aliasing How, Writing Mode);
  Leaves leavesOf(clang::QualType T);
  void transfer(Value To, Value From, const Leaves &All, int64_t Bits,
                Aliasing Read, Aliasing Write);
  void spoilPadding(Value To, Leaves All, int64_t Bits, Met Seen);
  Value compareAddresses(Op Code, Value A, Value B);
  [[noreturn]] void refuseVolatile() const;
  void expectSized(const Object *Whole) const;
  Window indicesWithin(Value Address, int64_t Stride) const;

  State &S;
  Inputs &Outside;
  Overlays Puns;
  llvm::DenseMap<const Choice *, Stepped> Steps;
  /// Whether the address of a local has been left where other code can see it.
  bool HasPublished = false;
};

} // namespace roundoff::lowering

#endif
