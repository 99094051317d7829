(** Induction over trips. If all trips so far have kept the state in its extents, so does the next. *)

From Coq Require Import PrimFloat Reals List Lia Lra Bool.
From Roundoff Require Import Facts Ranges Safety Problem Recurrence Linear.

Open Scope R_scope.

Record extent := Extent { ideal_extent : interval; machine_extent : interval; error_extent : interval }.

(** The nodes of a state's first and next values, and what is claimed of it. *)
Record carried := Carried { start_node : id; next_node : id; stored_as : format; claimed : extent }.

Definition is_part (X Y : interval) : bool := le (point (lo Y)) X && le X (point (hi Y)).

Lemma is_part_sound x X Y : is_part X Y = true -> x ∈ X -> x ∈ Y.
Proof. intros [L H]%andb_prop I. split; intros _; eauto using le_sound, in_point. Qed.

Definition in_extent (r : run) (i : id) (E : extent) :=
  V r i ∈ ideal_extent E /\ M r i ∈ machine_extent E /\ error r i ∈ error_extent E.

Definition keeps (r : run) (i : id) (c : carried) := in_extent r i (claimed c) /\ representable (stored_as c) (M r i).

(** Whether a node with the facts [F] and an error in [Error] may become the state. *)
Definition may_become (F : facts) (Error : interval) (c : carried) : bool :=
  is_part (ideal_range F) (ideal_extent (claimed c)) &&
  is_part (meet (machine_range F) (add (ideal_range F) Error)) (machine_extent (claimed c)) &&
  is_part Error (error_extent (claimed c)) && fits (stored_as c) (machine_grid F).

Lemma in_ideal_plus_error r i X E : V r i ∈ X -> error r i ∈ E -> M r i ∈ add X E.
Proof. intros A B. apply (in_eq _ _ _ (in_add _ _ _ _ A B)). unfold error. ring. Qed.

Lemma may_become_sound r i F Error c : valid r i F -> error r i ∈ Error -> may_become F Error c = true -> keeps r i c.
Proof.
  intros [Hv Hm _ _ G _] He [[[A B]%andb_prop C]%andb_prop D]%andb_prop.
  split; [split; [|split]|]; eauto using is_part_sound, fits_sound, in_meet, in_ideal_plus_error.
Qed.

(** For a value that no rule computes. Its ideal value also lies in [X]. *)
Definition given_facts (E : extent) (G : grid) (X : interval) : facts :=
  let Ideal := meet (ideal_extent E) X in
  let Machine := meet (machine_extent E) (add Ideal (error_extent E)) in
  Facts Ideal Machine (error_extent E) [] (error_extent E) (within G Machine) None.

Lemma given_facts_valid r i E G X : in_extent r i E -> on G (M r i) -> V r i ∈ X -> valid r i (given_facts E G X).
Proof.
  intros (Hv & Hm & He) O Hx. split; cbn; auto 6 using in_meet, in_ideal_plus_error, on_within.
  exists 0. rewrite Rminus_0_r. auto using sums_nil.
Qed.

Definition pass_from (P : problem) (Given : table facts) (C : cell) (nodes : graph) : table facts :=
  forward_pass (Settings P (uses P) (unit_exponent P) Given (definitions P)) (C, no_entries) nodes.

Lemma pass_from_sound r P Given C nodes :
  models r P -> lies_in r C -> runs r nodes -> all (valid r) Given -> all (valid r) (pass_from P Given C nodes).
Proof. intros Models H R G. eapply facts_hold, forward_pass_sound; trivial; try apply Models. split; [easy | apply all_empty]. Qed.

Definition inputs_box (P : problem) := constrain P (whole_box P).

Lemma in_inputs_box r P : models r P -> lies_in r (inputs_box P).
Proof. intros. now apply constrain_sound, whole_box_sound. Qed.

Section Step.
  Variables (P : problem) (states : list (id * carried)) (size depth : nat).

  (** The forward pass over one trip. Nothing is known of a state that is not in [l]. *)
  Definition one_trip (l : list (id * carried)) (C : cell) : table facts :=
    let enter T '(i, c) := store i (given_facts (claimed c) (floats (stored_as c)) (range_of C i)) T in
    pass_from P (fold_left enter l (constants P)) C (live_nodes P).

  Let Box := inputs_box P.

  (** For the quantity that [range] encloses. *)
  Definition links (range : facts -> interval) (First T : table facts) : id -> option link_back :=
    let link '(i, c) := (i, LinkBack (next_node c) (range (facts_of First (start_node c))) (range (facts_of T i))) in
    let all_links := table_of (map link states) in fun i => find i all_links.

  (** The range of any other node follows from those of its operands. *)
  Definition followed : list id :=
    map fst states ++ map fst (filter (fun '(_, n) => match op n with Op2 (Add | Sub) _ _ => true | _ => false end) (live_nodes P)).

  Definition narrowed_ideals (First T : table facts) : cell :=
    let far := reach (ideal_law (ideals T) (ideal_laws (ideals T) (live_nodes P))) (links ideal_range First T) size depth in
    fold_left (fun C i => narrow i (far i) C) followed Box.

  Definition any_trip (First : table facts) : table facts :=
    one_trip states (narrowed_ideals First (one_trip states Box)).

  Definition error_in_any_trip (First T : table facts) (i : id) : interval :=
    meet (error_range (facts_of T i)) (reach (error_law T) (links error_range First T) size depth i).

  (** The facts and the errors of all trips, if the extents are an invariant. *)
  Definition all_trips : option (table facts * (id -> interval)) :=
    let First := one_trip [] Box in
    let T := any_trip First in
    let Error := error_in_any_trip First T in
    let is_kept '(_, c) :=
      let F := facts_of First (start_node c) in
      may_become F (error_range F) c && may_become (facts_of T (next_node c)) (Error (next_node c)) c in
    if forallb is_kept states then Some (T, Error) else None.

  Variable r : nat -> run.
  Hypothesis Models : forall t, models (r t) P.

  Definition same_values (a : run) (i : id) (b : run) (j : id) := V a i = V b j /\ M a i = M b j.

  Hypothesis Handed : forall t i c, In (i, c) states ->
    match t with O => same_values (r t) i (r t) (start_node c) | S s => same_values (r t) i (r s) (next_node c) end.

  Let in_box t : lies_in (r t) Box := in_inputs_box _ _ (Models t).

  Lemma one_trip_sound t l C : (forall i c, In (i, c) l -> keeps (r t) i c) -> lies_in (r t) C -> all (valid (r t)) (one_trip l C).
  Proof.
    intros K H. apply pass_from_sound; trivial; [apply Models|]. apply (fold_keeps (all _)), (Models t).
    intros T [i c] []%K. apply all_store, given_facts_valid; auto using on_floats, in_range_of.
  Qed.

  Let First := one_trip [] Box.

  Lemma first_sound : all (valid (r O)) First.
  Proof. now apply one_trip_sound, in_box. Qed.

  Local Opaque one_trip.

  Lemma links_sound (q : run -> values) range T t i B :
    (forall s j F, valid s j F -> q s j ∈ range F) -> (forall a j b k, same_values a j b k -> q a j = q b k) ->
    all (valid (r t)) T -> links range First T i = Some B ->
    q (r t) i ∈ at_any B /\ match t with O => q (r t) i ∈ at_first B | S s => q (r t) i = q (r s) (source B) end.
  Proof.
    intros Range Same HT ([j c] & [= -> <-] & I%(Handed t))%all_table_of%in_map_iff. cbn [at_any at_first source].
    split; [now apply Range, facts_of_valid|]. destruct t; rewrite (Same _ _ _ _ I); trivial.
    apply Range, facts_of_valid, first_sound.
  Qed.

  Section SoFar.
    Variable last : nat.
    Hypothesis Kept : forall t, (t <= last)%nat -> forall i c, In (i, c) states -> keeps (r t) i c.

    Lemma any_trip_sound t : (t <= last)%nat -> all (valid (r t)) (any_trip First).
    Proof.
      intros L. unfold any_trip. apply one_trip_sound; [now apply Kept|]. unfold narrowed_ideals.
      assert (HT : forall s, (s <= last)%nat -> all (valid (r s)) (one_trip states Box))
        by (intros s S; apply one_trip_sound, in_box; now apply Kept).
      revert HT. generalize (one_trip states Box). intros T HT.
      apply (fold_keeps (lies_in _)), in_box. intros C i _ H. apply narrow_sound; trivial.
      apply (reach_sound _ _ _ (fun s => V (r s)) last); trivial.
      - intros s j S. apply ideal_law_sound, Models. intros k. now apply facts_of_valid, HT.
      - intros s j B S. apply (links_sound V); auto using in_ideal. now intros ? ? ? ? [].
    Qed.

    Lemma in_error_in_any_trip t i : (t <= last)%nat -> error (r t) i ∈ error_in_any_trip First (any_trip First) i.
    Proof.
      generalize (any_trip First), any_trip_sound. intros T HT L. apply in_meet; [now apply facts_of_valid, HT|].
      apply (reach_sound _ _ _ (fun s => error (r s)) last); auto using error_law_sound.
      intros s j B S. apply (links_sound error); auto using in_error. unfold error. now intros ? ? ? ? [-> ->].
    Qed.
  End SoFar.

  Lemma keeps_same a i b j c : same_values a i b j -> keeps b j c -> keeps a i c.
  Proof. unfold keeps, in_extent, error. now intros [-> ->]. Qed.

  Theorem all_trips_sound T Error : all_trips = Some (T, Error) ->
    forall t, all (valid (r t)) T /\ forall i, error (r t) i ∈ Error i.
  Proof.
    unfold all_trips. fold First. cbv zeta. destruct forallb eqn:Checked; [intros [= <- <-] | easy].
    assert (Kept : forall last t, (t <= last)%nat -> forall i c, In (i, c) states -> keeps (r t) i c).
    { induction last as [|last IH]; intros t L i c I; pose proof (Handed t _ _ I) as Same.
      all: apply (proj1 (forallb_forall _ _) Checked), andb_prop in I as [A B].
      all: destruct t; try lia; apply (keeps_same _ _ _ _ _ Same).
      1,2: revert A; apply may_become_sound; apply facts_of_valid, first_sound.
      revert B. apply may_become_sound; [apply facts_of_valid, (any_trip_sound _ IH) | apply (in_error_in_any_trip _ IH)]; lia. }
    intros t. split; [apply (any_trip_sound t (Kept t)) | intros i; apply (in_error_in_any_trip t (Kept t))]; lia.
  Qed.
End Step.
