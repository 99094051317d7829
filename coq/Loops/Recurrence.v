(** Following back: a quantity is what the last trips have added, plus a
    combination of the state before them. That is the first state, or lies in its range. *)

From Coq Require Import PrimFloat Reals List Lia.
From Roundoff Require Import Interval Combination Graph.

Open Scope R_scope.

(** A node's quantity is a combination of those of earlier nodes, plus a rest. *)
Definition law := (combination id * interval)%type.

Definition follows (q : values) (i : id) (L : law) := exists s, sums q (fst L) s /\ q i - s ∈ snd L.

(** The node that a state takes its quantity from, and ranges for the first trip and for any. *)
Record link_back := LinkBack { source : id; at_first : interval; at_any : interval }.

(** A combination of the state: in the nodes of the trip before, in the first trip, and in any. *)
Record past := Past { row : combination id; if_first : interval; if_any : interval }.

Section Recurrence.
  Variables (law_of : id -> law) (state_at : id -> option link_back) (size : nat).

  (** Only a point goes on to the trip before, so that widths do not compound. *)
  Fixpoint expand (fuel : nat) (pending : combination id) (total : interval) (P : past) : interval * past :=
    match fuel, pending with
    | _, [] => (total, P)
    | O, _ => (whole, P)
    | S fuel, (i, A) :: pending =>
        match state_at i with
        | Some B =>
            let Kept := point (lo A / 2 + hi A / 2) in
            expand fuel pending (add total (mul (sub A Kept) (at_any B)))
                   (Past (merge add Pos.compare [(source B, Kept)] (row P))
                         (add (if_first P) (mul Kept (at_first B))) (add (if_any P) (mul Kept (at_any B))))
        | None =>
            let (l, Rest) := law_of i in
            expand fuel (accumulate add mul Pos.compare A l pending) (if is_zero Rest then total else add total (mul A Rest)) P
        end
    end.

  Fixpoint follow_back (depth : nat) (pending : combination id) (total : interval) : interval :=
    let (total, P) := expand size pending total (Past [] zero zero) in
    match depth, row P with
    | S depth, _ :: _ => hull (add total (if_first P)) (follow_back depth (row P) total)
    | _, _ => add total (if_any P)
    end.

  Definition reach (depth : nat) (i : id) : interval := follow_back depth [(i, one)] zero.

  (** [q t] is the quantity in trip [t]. Nothing is assumed of the trips after [last]. *)
  Variables (q : nat -> values) (last : nat).
  Hypothesis Laws : forall t i, (t <= last)%nat -> follows (q t) i (law_of i).
  Hypothesis States : forall t i B, (t <= last)%nat -> state_at i = Some B ->
    q t i ∈ at_any B /\ match t with O => q t i ∈ at_first B | S s => q t i = q s (source B) end.

  Definition stands_for (t : nat) (y : R) (P : past) :=
    y ∈ if_any P /\ match t with O => y ∈ if_first P | S s => sums (q s) (row P) y end.

  Lemma expand_sound t fuel : (t <= last)%nat -> forall pending total P p s y,
    sums (q t) pending p -> s ∈ total -> stands_for t y P ->
    exists z, p + s + y - z ∈ fst (expand fuel pending total P) /\ stands_for t z (snd (expand fuel pending total P)).
  Proof.
    intros L. induction fuel as [|fuel IH]; intros pending total P p s y [|i A l a p' Ha Hl] Hs Hy; cbn [expand].
    1,3: exists y; split; [apply (in_eq _ _ _ Hs); ring | easy].
    { exists y. split; [apply in_whole | easy]. }
    destruct (state_at i) as [B|] eqn:E.
    - destruct (States _ _ _ L E) as [Any Link], Hy as [Ya Yl]. set (m := (_ + _)%float). pose proof (in_point m) as Hm.
      replace (a * q t i + p' + s + y) with (p' + (s + (a - val m) * q t i) + (y + val m * q t i)) by ring.
      apply IH; [easy | enclose |]. split; cbn [if_any if_first row]; [enclose|]. destruct t; [enclose|].
      rewrite Link, Rplus_comm. apply sums_merge; auto using in_add, Pos.compare_eq, sums_one.
    - destruct (Laws _ i L) as (c & Hc & Hr). destruct (law_of i) as [k Rest]. cbn [fst snd] in Hc, Hr.
      replace (a * q t i + p' + s + y) with (a * c + p' + (s + a * (q t i - c)) + y) by ring.
      apply IH; [apply sums_accumulate; auto using in_add, in_mul, Pos.compare_eq | | easy].
      destruct is_zero eqn:Z; [|enclose]. now rewrite (is_zero_sound _ _ Z Hr), Rmult_0_r, Rplus_0_r.
  Qed.

  Lemma follow_back_sound depth : forall t pending total p s,
    (t <= last)%nat -> sums (q t) pending p -> s ∈ total -> p + s ∈ follow_back depth pending total.
  Proof.
    induction depth as [|depth IH]; intros t pending total p s L Hp Hs; cbn [follow_back].
    all: destruct (expand_sound t size L _ _ (Past [] zero zero) _ _ 0 Hp Hs) as (z & Ht & Any & Link);
      [split; [|destruct t]; cbn; auto using in_zero, sums_nil|].
    all: destruct expand as [Total P]; cbn [fst snd] in *; replace (p + s) with (p + s + 0 - z + z) by ring.
    { enclose. }
    destruct (row P) eqn:E; [enclose|]. apply in_hull. destruct t; [left; enclose | right].
    rewrite Rplus_comm. apply (IH t); trivial. lia.
  Qed.

  Theorem reach_sound depth t i : (t <= last)%nat -> q t i ∈ reach depth i.
  Proof.
    intros L. eapply in_eq; [apply (follow_back_sound _ t), in_zero; [easy | apply sums_one, in_one] | ring].
  Qed.
End Recurrence.
