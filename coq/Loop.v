(** Loops and their two meanings. With [Program], this is all that one must read
    to know what an exported theorem about a loop says. *)

From Coq Require Import Reals QArith List.
From Roundoff Require Export Program.

Import ListNotations.
Open Scope R_scope.

(** An input has one value for the whole run, or a new one in each trip. *)
Inductive reading := Once | EachTrip.

(** The lines of one trip. The n-th, counted from 1, binds [Var n] in its [rest].
    [Next] changes its state for the following trip only, so all lines of a trip
    see the same state. *)
Inductive loop :=
| Read (when : reading) (model : input_model) (f : format) (lo hi : option Q) (rest : expr -> loop)
| Carry (f : format) (start : expr) (rest : expr -> loop)
| Name (f : format) (e : expr) (rest : expr -> loop)
| Next (carried : expr) (f : format) (e : expr) (rest : loop)
| Yield (f : format) (e : expr).

(** [x t n] is the true input of line [n] in trip [t]. Trips count from 0. *)
Definition signal := nat -> values.

Definition sample (x : signal) (when : reading) (t : nat) : values := match when with Once => x O | EachTrip => x t end.

Record trip := Trip { handed_on : values; yielded : R; is_faultless : Prop }.

Section Trip.
  (** [before] is what the trip before has handed on, if there is one. *)
  Variables (S : meaning) (x : signal) (t : nat) (before : option values).

  Fixpoint trip_from (n : positive) (ok : positive -> Prop) (w : values) (l : loop) : trip :=
    let bind y (defined : Prop) rest := trip_from (Pos.succ n) (set ok n defined) (set w n y) rest in
    match l with
    | Read when _ f _ _ rest =>
        let y := deliver S [n] f Rounds (sample x when t n) in bind y (no_overflow S f Rounds y) (rest (Var n))
    | Carry f start rest =>
        match before with
        | None => bind (value S w [n] f start) (is_defined S ok w [n] f start) (rest (Var n))
        | Some handed => bind (handed n) True (rest (Var n))
        end
    | Name f e rest => bind (value S w [n] f e) (is_defined S ok w [n] f e) (rest (Var n))
    | Next carried f e rest =>
        let r := trip_from (Pos.succ n) ok w rest in
        Trip (match carried with Var k => set (handed_on r) k (value S w [n] f e) | _ => handed_on r end)
             (yielded r) (is_defined S ok w [n] f e /\ is_faultless r)
    | Yield f e => Trip w (value S w [n] f e) (is_defined S ok w [n] f e)
    end.
End Trip.

(** The trip that has [t] before it. Each has its own meaning, and so its own choices. *)
Fixpoint nth_trip (S : nat -> meaning) (l : loop) (x : signal) (t : nat) : trip :=
  let before := match t with O => None | Datatypes.S s => Some (handed_on (nth_trip S l x s)) end in
  trip_from (S t) x t before 1 (fun _ => False) (fun _ => 0) l.

Fixpoint in_ranges (x : signal) (t : nat) (n : positive) (l : loop) : Prop :=
  match l with
  | Read when model f lo hi rest =>
      between lo hi (sample x when t n) /\ is_input model f (sample x when t n) /\ in_ranges x t (Pos.succ n) (rest (Var n))
  | Carry _ _ rest | Name _ _ rest => in_ranges x t (Pos.succ n) (rest (Var n))
  | Next _ _ _ rest => in_ranges x t (Pos.succ n) rest
  | Yield _ _ => True
  end.

(** * The words of a theorem *)

Definition always_admitted (l : loop) (x : signal) := forall t, in_ranges x t 1 l.
Definition ideal_trip := nth_trip (fun _ => reals).
Definition machine_trip (c : nat -> choices) := nth_trip (fun t => machine_floats (c t)).

Definition ideal_after (n : nat) (l : loop) (x : signal) : R := yielded (ideal_trip l x n).
Definition machine_after (n : nat) (c : nat -> choices) (l : loop) (x : signal) : R := yielded (machine_trip c l x n).
Definition safe_after (n : nat) (c : nat -> choices) (l : loop) (x : signal) : Prop :=
  forall t, (t <= n)%nat -> is_faultless (ideal_trip l x t) /\ is_faultless (machine_trip c l x t).

(** * Notation *)

Declare Scope loop_scope.
Delimit Scope loop_scope with loop.
Bind Scope loop_scope with loop.

Module LoopSyntax.
  Export Syntax.

  Notation "'input' x : model f 'in' [ lo , hi ] ; p" := (Read Once model f (Some lo%Q) (Some hi%Q) (fun x => p%loop))
    (at level 200, x name, model at level 0, f at level 0, right associativity) : loop_scope.
  Notation "'read' x : model f 'in' [ lo , hi ] ; p" := (Read EachTrip model f (Some lo%Q) (Some hi%Q) (fun x => p%loop))
    (at level 200, x name, model at level 0, f at level 0, right associativity) : loop_scope.
  Notation "'state' x : f := e ; p" := (Carry f e%program%Q (fun x => p%loop))
    (at level 200, x name, f at level 0, e at level 95, right associativity) : loop_scope.
  Notation "'local' x : f := e ; p" := (Name f e%program%Q (fun x => p%loop))
    (at level 200, x name, f at level 0, e at level 95, right associativity) : loop_scope.
  Notation "'next' x : f := e ; p" := (Next x f e%program%Q p%loop)
    (at level 200, x at level 0, f at level 0, e at level 95, right associativity) : loop_scope.
  Notation "'output' f := e" := (Yield f e%program%Q)
    (at level 200, f at level 0, e at level 95) : loop_scope.
End LoopSyntax.
