(** A program as numbered nodes, which is the form that certificates speak of. *)

From Coq Require Import Reals QArith List Bool Lia.
From Coq Require Export FMapPositive.
From Roundoff Require Export Program.

Export ListNotations.
Open Scope R_scope.

Notation id := positive (only parsing).
Notation table := PositiveMap.t.
Notation find := PositiveMap.find.
Notation store := PositiveMap.add.
Notation no_entries := (PositiveMap.empty _).

(** [P] holds of every entry of [T]. *)
Definition all {A} (P : id -> A -> Prop) (T : table A) := forall i a, find i T = Some a -> P i a.

Lemma all_empty {A} (P : id -> A -> Prop) : all P no_entries.
Proof. intros i a. now rewrite PositiveMap.gempty. Qed.

Lemma all_store {A} (P : id -> A -> Prop) i a T : P i a -> all P T -> all P (store i a T).
Proof.
  intros H HT j b. destruct (Pos.eq_dec j i) as [->|N].
  - rewrite PositiveMap.gss. now intros [= <-].
  - rewrite PositiveMap.gso by easy. apply HT.
Qed.

Definition table_of {A} (l : list (id * A)) : table A :=
  fold_right (fun '(i, a) => store i a) no_entries l.

Lemma all_table_of {A} (l : list (id * A)) : all (fun i a => In (i, a) l) (table_of l).
Proof.
  induction l as [|[i a] l IH]; [apply all_empty|].
  apply all_store; [now left | right; now apply IH].
Qed.

Notation "'let?' x := a 'in' b" := (match a with Some x => b | None => None end)
  (at level 200, x pattern, right associativity).

(** Takes apart the hypothesis [H], which says that a computation succeeded. *)
Ltac succeeds H :=
  repeat match type of H with
  | match ?a with _ => _ end = _ => destruct a eqn:?; try discriminate H
  end.

Inductive operation :=
| Arg (n : positive)
| Const (q : Q)
| Op1 (o : unary) (a : id)
| Op2 (o : binary) (a b : id)
| Op3 (c a b : id).

(** A node is [live] if the machine runs it; others serve preconditions. *)
Record node := Step { live : bool; fmt : format; how : finish; op : operation }.

(** A node that is finished as its operation is in the absence of contraction. *)
Definition Node (live : bool) (f : format) (o : operation) :=
  Step live f match o with Op1 (Neg | Abs) _ => Keeps | _ => Rounds end o.

Definition operands (o : operation) : list id :=
  match o with Arg _ | Const _ => [] | Op1 _ a => [a] | Op2 _ a b => [a; b] | Op3 c a b => [c; a; b] end.

(** The operands that are evaluated, given the values [w]. *)
Definition needs (w : values) (o : operation) : list id :=
  match o with Op2 o a b => a :: lazily o (w a) [b] [] | Op3 c a b => [c; pick (w c) a b] | _ => operands o end.

Definition graph := list (id * node).

Fixpoint number {A} (first : id) (l : list A) : list (id * A) :=
  match l with [] => [] | a :: l => (first, a) :: number (Pos.succ first) l end.

Definition uses_earlier '((i, n) : id * node) : bool := forallb (fun a => a <? i)%positive (operands (op n)).

(** The exact result of [o] for the inputs [x] and the operands [w]. *)
Definition result (x w : values) (o : operation) : R :=
  match o with
  | Arg n => x n
  | Const q => Q2R q
  | Op1 o a => apply1 o (w a)
  | Op2 o a b => apply2 o (w a) (w b)
  | Op3 c a b => pick (w c) (w a) (w b)
  end.

Definition defined (w : values) (o : operation) : Prop :=
  match o with
  | Arg _ | Const _ | Op3 _ _ _ => True
  | Op1 o a => defined1 o (w a)
  | Op2 o _ b => defined2 o (w b)
  end.

(** One execution: the inputs, and the ideal and machine values of all nodes. *)
Record run := Run { inputs : values; V : values; M : values }.

(** The run whose ideal values are the machine values of [r]. It lets one rule
    serve both meanings. *)
Definition mirror (r : run) := Run (inputs r) (M r) (M r).

Definition error (r : run) (i : id) := M r i - V r i.

(** The machine may make [m] of the exact result [z]. *)
Definition delivers (f : format) (k : finish) (z m : R) :=
  match k with
  | Rounds => m = rounded f z
  | MayRound => m = z \/ m = rounded f z
  | Keeps => m = z
  | Approximates _ ulps => close f ulps z m
  end.

Definition ideally (r : run) (i : id) (n : node) := V r i = result (inputs r) (V r) (op n).

Definition obeys (r : run) (i : id) (n : node) :=
  ideally r i n /\ delivers (fmt n) (how n) (result (inputs r) (M r) (op n)) (M r i).

Definition runs (r : run) (g : graph) := forall i n, In (i, n) g -> obeys r i n.
Definition runs_ideally (r : run) (g : graph) := forall i n, In (i, n) g -> ideally r i n.

(** The values [w] of a meaning reach node [i] without a fault. *)
Inductive evaluates (nodes : table node) (S : meaning) (w : values) (i : id) : Prop :=
  Evaluates n : find i nodes = Some n -> no_overflow S (fmt n) (how n) (w i) -> defined w (op n) ->
                (forall a, In a (needs w (op n)) -> evaluates nodes S w a) -> evaluates nodes S w i.

Lemma set_same {A} (v : id -> A) n x : set v n x n = x.
Proof. unfold set. now rewrite Pos.eqb_refl. Qed.

Lemma set_other {A} (v : id -> A) n x k : k <> n -> set v n x k = v k.
Proof. unfold set. now intros ->%Pos.eqb_neq. Qed.

Lemma result_ext x w w' o : (forall a, In a (operands o) -> w a = w' a) -> result x w o = result x w' o.
Proof. intros H. destruct o; cbn in *; rewrite ?H by auto; easy. Qed.

Lemma values_exist x (finish : id -> node -> R -> R) l : forall first (start : values),
  forallb uses_earlier (number first l) = true ->
  {w | (forall i, (i < first)%positive -> w i = start i) /\
       forall i n, In (i, n) (number first l) -> w i = finish i n (result x w (op n))}.
Proof.
  induction l as [|n l IH]; intros first start; [now exists start|].
  intros [E H]%andb_prop.
  destruct (IH _ (set start first (finish first n (result x start (op n)))) H) as (w & Old & New).
  assert (Kept : forall i, (i < first)%positive -> w i = start i)
    by (intros; rewrite Old, set_other by lia; easy).
  exists w. split; trivial. intros i k [[= <- <-]|]; auto.
  rewrite Old, set_same by lia. f_equal. apply result_ext. intros a I.
  symmetry. now apply Kept, Pos.ltb_lt, (proj1 (forallb_forall _ _) E).
Qed.

Lemma fold_keeps {A B} (P : A -> Prop) (f : A -> B -> A) l :
  (forall a b, In b l -> P a -> P (f a b)) -> forall a, P a -> P (fold_left f l a).
Proof. induction l; cbn; intuition. Qed.

Definition same_format (f g : format) := (precision f =? precision g)%positive && (emax f =? emax g)%Z.

Lemma same_format_eq f g : same_format f g = true -> f = g.
Proof. destruct f, g. intros [P%Pos.eqb_eq E%Z.eqb_eq]%andb_prop. now f_equal. Qed.

Scheme Equality for function.
Notation same_function := function_beq.

Lemma same_function_eq g h : same_function g h = true -> g = h.
Proof. destruct g, h; (discriminate || reflexivity). Qed.

(** Whether two operations are one over the reals. *)
Definition same_unary (o p : unary) :=
  match o, p with
  | Neg, Neg | Abs, Abs | Sqrt, Sqrt | From _, From _ | Not, Not => true
  | Call g, Call h => same_function g h
  | _, _ => false
  end.

Definition same_binary (o p : binary) :=
  match o, p with
  | Add, Add | Sub, Sub | Mul, Mul | Div, Div | Min, Min | Max, Max | And, And | Or, Or
  | Test Less, Test Less | Test LessEqual, Test LessEqual | Test Equal, Test Equal => true
  | _, _ => false
  end.

Lemma same_unary_eq o p : same_unary o p = true -> apply1 o = apply1 p /\ defined1 o = defined1 p.
Proof. destruct o, p; try discriminate; auto. now intros ->%same_function_eq. Qed.

Lemma same_binary_eq o p : same_binary o p = true -> o = p.
Proof. destruct o as [| | | | | | | |[]], p as [| | | | | | | |[]]; (discriminate || reflexivity). Qed.

(** What admitted inputs satisfy, said of nodes. *)
Inductive constraint :=
| Domain (i : id) (model : input_model) (f : format) (lo hi : option Q)
| Compare (a : id) (rel : relation) (b : id).

Definition satisfies (r : run) (c : constraint) :=
  match c with
  | Domain i model f lo hi => between lo hi (V r i) /\ is_input model f (V r i)
  | Compare a rel b => related rel (V r a) (V r b)
  end.
