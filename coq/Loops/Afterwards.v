(** The code after a loop. It knows the values that it is handed by their ranges and errors
    alone, and may split those ranges. *)

From Coq Require Import PrimFloat Reals List Lra Bool.
From Roundoff Require Import Facts Ranges Safety Problem Checker Invariant.

Open Scope R_scope.

Inductive bisection := Undivided | Halves (i : id) (at_ : double) (lower upper : bisection).

Section Afterwards.
  Variables (P : problem) (T : table facts) (Bound : interval).

  Definition handed_facts (i : id) (Error : interval) : interval -> facts :=
    let F := facts_of T i in given_facts (Extent (ideal_range F) (machine_range F) Error) (machine_grid F).

  Fixpoint bisect (handed : list (id * interval)) (nodes : graph) (b : bisection) (C : cell) : bool :=
    match b with
    | Halves i a lower upper =>
        let side b C := if is_empty (meet (range_of C i) (ideals T i)) then true else bisect handed nodes b C in
        if side lower (half_cell i true a C) then side upper (half_cell i false a C) else false
    | Undivided =>
        let Given := fold_left (fun G '(i, Error) => store i (handed_facts i Error (range_of C i)) G) handed (constants P) in
        le (magnitude (output_error P (pass_from P Given (constrain P C) nodes))) Bound
    end.

  Definition ends_within (Error : id -> interval) (handed : list id) (b : bisection) : bool :=
    let later := filter (fun '(i, _) => negb (existsb (Pos.eqb i) handed)) (live_nodes P) in
    if le (magnitude (Error (output_node P))) Bound then true
    else bisect (map (fun i => (i, Error i)) handed) (cone_by operands [output_node P] later) b (inputs_box P).

  Variables (r : run) (y : R).
  Hypotheses (Models : models r P) (HT : all (valid r) T) (Y : y ∈ Bound).

  Lemma bisect_sound handed nodes b : (forall i E, In (i, E) handed -> error r i ∈ E) -> runs r nodes ->
    forall C, lies_in r C -> bisect handed nodes b C = true -> Rabs (error r (output_node P)) <= y.
  Proof.
    intros Errors Runs. induction b as [|i a lower IHl upper IHu]; intros C H; cbn [bisect].
    - intros L. apply (le_sound _ _ _ _ L); trivial. apply in_magnitude, in_output_error, pass_from_sound; auto using constrain_sound.
      apply (fold_keeps (all _)), Models. intros G [i E] I%Errors. destruct (facts_of_valid r T i HT).
      apply all_store, given_facts_valid; auto using in_range_of. now split.
    - assert (Has : forall D, lies_in r D -> is_empty (meet (range_of D i) (ideals T i)) = false)
        by (intros D HD; apply (not_empty (V r i)), in_meet; [now apply in_range_of | now apply facts_of_valid]).
      destruct (Rle_lt_dec (V r i) (val a)) as [S|S%Rlt_le].
      + apply (half_cell_sound r i true a C H) in S. rewrite (Has _ S). destruct (bisect _ _ lower _) eqn:L; [eauto | easy].
      + apply (half_cell_sound r i false a C H) in S. rewrite (Has _ S). destruct (if is_empty _ then _ else _); [eauto | easy].
  Qed.

  Theorem ends_within_sound Error handed b :
    (forall i, error r i ∈ Error i) -> ends_within Error handed b = true -> Rabs (error r (output_node P)) <= y.
  Proof.
    intros Errors. unfold ends_within. destruct le eqn:L; [intros _; now apply (le_sound _ _ _ _ L); [apply in_magnitude|]|].
    apply bisect_sound; [| | now apply in_inputs_box].
    - now intros i E (j & [= <- <-] & _)%in_map_iff.
    - intros i n [[I _]%filter_In _]%filter_In. now apply (live_run _ _ Models).
  Qed.
End Afterwards.
