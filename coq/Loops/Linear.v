(** The ideal value of a node as a combination of its operands'. What is not linear keeps its range. *)

From Coq Require Import PrimFloat Reals List.
From Roundoff Require Import Facts Recurrence.

Open Scope R_scope.

(** Either answer is sound. *)
Definition is_coefficient (X : interval) : bool := (hi X - lo X <=? 0x1p-30 * hi (magnitude X))%float.

Definition linear_part (W : id -> interval) (o : operation) : option (combination id) :=
  match o with
  | Op1 Neg a => Some [(a, neg one)]
  | Op1 (From _) a => Some [(a, one)]
  | Op2 Add a b => Some [(a, one); (b, one)]
  | Op2 Sub a b => Some [(a, one); (b, neg one)]
  | Op2 Mul a b => if is_coefficient (W a) then Some [(b, W a)] else if is_coefficient (W b) then Some [(a, W b)] else None
  | Op2 Div a b => if is_coefficient (W b) then Some [(a, div one (W b))] else None
  | _ => None
  end.

Lemma linear_part_sound x (w : values) W o l : (forall i, w i ∈ W i) -> linear_part W o = Some l -> sums w l (result x w o).
Proof.
  intros H E. destruct o as [| |[] a|[] a b|]; try discriminate E; cbn [linear_part] in E; succeeds E; injection E as <-;
    (eapply sums_eq; [first [apply sums_one | apply sums_two]; eauto using in_one, in_neg, in_div | cbn; unfold Rdiv; ring]).
Qed.

Definition ideal_laws (W : id -> interval) (nodes : graph) : table law :=
  fold_left (fun T '(i, n) => match linear_part W (op n) with Some l => store i (l, zero) T | None => T end) nodes no_entries.

Definition ideal_law (W : id -> interval) (T : table law) (i : id) : law :=
  match find i T with Some L => L | None => ([], W i) end.

Lemma ideal_law_sound r W nodes i :
  (forall i, V r i ∈ W i) -> runs r nodes -> follows (V r) i (ideal_law W (ideal_laws W nodes) i).
Proof.
  intros H R. unfold ideal_law. destruct (find i _) as [L|] eqn:F.
  - revert i L F. apply (fold_keeps (all (follows (V r)))), all_empty. intros T [i n] [E _]%R HT.
    destruct linear_part eqn:P; trivial. apply all_store; trivial. exists (V r i). cbn [fst snd].
    rewrite Rminus_eq_0, E. eauto using linear_part_sound, in_zero.
  - exists 0. rewrite Rminus_0_r. cbn. auto using sums_nil.
Qed.

Definition error_law (T : table facts) (i : id) : law := let F := facts_of T i in (slopes F, local F).

Lemma error_law_sound r T i : all (valid r) T -> follows (error r) i (error_law T i).
Proof. intros H. apply (error_identity _ _ _ (facts_of_valid r T i H)). Qed.
