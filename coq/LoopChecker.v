(** The checker of certificates for loops, and the theorem that their files use. *)

From Coq Require Import Bool Lia.
From Roundoff Require Import Rational Facts Safety Link Problem Wiring.
From Roundoff Require Export Checker Loop Double Invariant Afterwards.

Open Scope R_scope.

Record loop_certificate := LoopCertified {
  trip_nodes : list node;
  (** The node of each line. That of a state comes after that of its first value. *)
  line_nodes : list id;
  (** One for each state. *)
  extents : list extent;
  (** The trips that a value is followed back through. *)
  depth : positive;
  (** What the code after the loop starts from, and how it is split. *)
  handed_nodes : list id;
  halvings : bisection
}.

(** The two semantics start a trip from different states, so no rule computes one. *)
Definition is_computed (W : wiring) '((_, n) : id * node) : bool :=
  match op n with Arg k => existsb (fun '(line, _, _) => k =? line)%positive (reads W) | _ => true end.

Definition states_of (W : wiring) (l : list extent) : list (id * carried) :=
  flat_map (fun '(k, f, start, i, E) => match find k (nexts W) with Some j => [(i, Carried start j f E)] | None => [] end)
           (combine (carries W) l).

Definition trip_problem (g : graph) (W : wiring) : problem :=
  prepare (Domains false false) (filter (is_computed W) g) (map snd (reads W)) (yield_node W).

Definition check_loop (calls : hypotheses) (l : loop) (bound : Q) (c : loop_certificate) : bool :=
  let g := number 1 (trip_nodes c) in
  let indexed := table_of g in
  match wire indexed (place_lines indexed 1 l (line_nodes c)) 1 no_entries l (line_nodes c) with
  | Some W =>
      let P := trip_problem g W in
      match all_trips P (states_of W (extents c)) (length g) (Pos.to_nat (depth c)) with
      | Some (T, Error) =>
          forallb uses_earlier g && forallb (is_assumed calls) g && forallb (is_safe T g) (roots W) &&
          ends_within P T (of_rational bound) Error (handed_nodes c) (halvings c)
      | None => false
      end
  | None => false
  end.

Section Trips.
  Variables (list_of_nodes : list node) (ids : list id) (sites : table site) (l : loop) (x : signal) (W : wiring).
  Let g := number 1 list_of_nodes.
  Hypotheses (Ordered : forallb uses_earlier g = true) (Wired : wire (table_of g) sites 1 no_entries l ids = Some W).

  Section Meaning.
    Variable S : nat -> meaning.
    Hypothesis Uniform : forall t, is_uniform (S t).

    Definition handed_to (t : nat) := match t with O => None | Datatypes.S s => Some (handed_on (nth_trip S l x s)) end.
    Definition arguments_in (t : nat) := arguments (S t) x t (handed_to t) 1 (fun _ => 0) l.

    Definition nodes_in (t : nat) : values :=
      proj1_sig (values_exist (arguments_in t) (fun i n => deliver (S t) (site_of sites i) (fmt n) (how n)) _ _ (fun _ => 0) Ordered).

    Lemma nodes_in_sound t i n : In (i, n) g ->
      nodes_in t i = deliver (S t) (site_of sites i) (fmt n) (how n) (result (arguments_in t) (nodes_in t) (op n)).
    Proof. unfold nodes_in. destruct values_exist as (w & ? & H). apply H. Qed.

    Lemma trip_sound t (safe := Forall (evaluates (table_of g) (S t) (nodes_in t)) (roots W)) :
      agrees (S t) x t (handed_to t) (arguments_in t) (nodes_in t) W (nth_trip S l x t) /\
      (safe -> is_faultless (nth_trip S l x t)).
    Proof.
      replace (nth_trip S l x t) with (trip_from (S t) x t (handed_to t) 1 (fun _ => False) (fun _ => 0) l) by now destruct t.
      eapply wire_sound; [apply Uniform | | apply Wired | apply all_empty | easy | easy].
      intros i n I%all_table_of. now apply nodes_in_sound.
    Qed.

    Lemma states_of_sound t es i c : In (i, c) (states_of W es) ->
      nodes_in t i = match t with O => nodes_in t (start_node c) | Datatypes.S s => nodes_in s (next_node c) end.
    Proof.
      intros ([[[[k f] start] j] E] & I%in_combine_l & J)%in_flat_map. destruct (find k _) eqn:F; [|easy].
      destruct J as [[= <- <-]|[]]. rewrite (carries_agree _ _ _ _ _ _ _ _ (proj1 (trip_sound t)) _ _ _ _ I).
      destruct t; [easy | apply (nexts_agree _ _ _ _ _ _ _ _ (proj1 (trip_sound t)) _ _ F)].
    Qed.
  End Meaning.

  Variables (c : nat -> choices) (calls : hypotheses).
  Hypotheses (Accurate : forall t, all_accurate (c t) calls) (Assumed : forallb (is_assumed calls) g = true).
  Hypothesis InRange : always_admitted l x.
  Let Ideal (_ : nat) := reals.
  Let Machine t := machine_floats (c t).
  Let Ideal_sound := trip_sound Ideal (fun _ => reals_uniform).
  Let Machine_sound := trip_sound Machine (fun t => machine_uniform (c t)).

  Definition run_in (t : nat) := Run (arguments_in Ideal t) (nodes_in Ideal t) (nodes_in Machine t).

  Lemma trip_problem_sound t : models (run_in t) (trip_problem g W) /\ output_node (trip_problem g W) = yield_node W.
  Proof.
    destruct (Ideal_sound t) as [[Rv _ _ _] _], (Machine_sound t) as [[Rm _ _ _] _].
    eapply proj1. apply and_assoc, prepare_sound.
    - intros i n [I C]%filter_In. split; [apply (nodes_in_sound Ideal _ _ _ I)|]. cbn [run_in M inputs].
      rewrite (nodes_in_sound Machine _ _ _ I).
      replace (result (arguments_in Machine t) (nodes_in Machine t) (op n)) with (result (arguments_in Ideal t) (nodes_in Machine t) (op n)).
      + now apply (machine_delivers _ calls _ i), (proj1 (forallb_forall _ _) Assumed).
      + cbn [is_computed] in C. destruct (op n); trivial. apply existsb_exists in C as ([[k when] d] & J & ->%Pos.eqb_eq).
        cbn [result]. now rewrite (proj1 (Rv _ _ _ J)), (proj1 (Rm _ _ _ J)).
    - apply Forall_forall. intros d ([[k when] e] & <- & I)%in_map_iff.
      destruct (Rv _ _ _ I) as (Xk & i & model & f & lo & hi & -> & E). cbn [snd satisfies run_in V]. rewrite E, Xk.
      apply (wire_admitted _ _ _ _ _ _ _ _ _ Wired (InRange t) _ _ _ _ _ _ _ I).
  Qed.

  Lemma trips_sound es size far T Error bound handed b :
    all_trips (trip_problem g W) (states_of W es) size far = Some (T, Error) -> forallb (is_safe T g) (roots W) = true ->
    ends_within (trip_problem g W) T (of_rational bound) Error handed b = true ->
    forall n, safe_after n c l x /\ Rabs (machine_after n c l x - ideal_after n l x) <= Q2R bound.
  Proof.
    intros Kept Safe Small n. assert (All : forall t, all (valid (run_in t)) T /\ forall i, error (run_in t) i ∈ Error i).
    { revert Kept. apply all_trips_sound; [apply trip_problem_sound|]. intros t i k I.
      generalize (states_of_sound Ideal (fun _ => reals_uniform) t _ _ _ I)
                 (states_of_sound Machine (fun t => machine_uniform (c t)) t _ _ _ I). now destruct t. }
    split.
    - intros t _. assert (Roots : forall i, In i (roots W) -> safely (table_of g) (run_in t) i).
      { intros i I%(proj1 (forallb_forall _ _) Safe). revert I. apply is_safe_sound, All. intros j m J. now apply number_listed. }
      split; [apply Ideal_sound | apply Machine_sound]; apply Forall_forall; intros i [A B]%Roots; [apply A | apply B].
    - destruct (Ideal_sound n) as [[_ _ _ Ev] _], (Machine_sound n) as [[_ _ _ Em] _].
      destruct (trip_problem_sound n) as [Models Out], (All n) as [HT Errors].
      apply (ends_within_sound _ _ _ _ _ Models HT (in_of_rational bound) _ _ _ Errors) in Small.
      rewrite Out in Small. unfold error in Small. cbn [run_in M V] in Small. now rewrite <- Ev, <- Em in Small.
  Qed.
End Trips.

Theorem check_loop_correct calls l bound cert c x n :
  check_loop calls l bound cert = true -> (forall t, all_accurate (c t) calls) -> always_admitted l x ->
  safe_after n c l x /\ Rabs (machine_after n c l x - ideal_after n l x) <= Q2R bound.
Proof.
  unfold check_loop. cbv zeta. destruct wire as [W|] eqn:Wired; [|easy]. destruct all_trips as [[T Error]|] eqn:Kept; [|easy].
  intros [[[Ordered Assumed]%andb_prop Safe]%andb_prop Small]%andb_prop Accurate A.
  apply (trips_sound _ _ _ _ x _ Ordered Wired c calls Accurate Assumed A _ _ _ _ _ _ _ _ Kept Safe Small).
Qed.

(** * The form that exported theorems take *)

Definition always_assuming (c : nat -> choices) (calls : hypotheses) (P : Prop) : Prop :=
  fold_right (fun '(g, f, u) (P : Prop) => (forall t, accurate (c t) g f u) -> P) P calls.

Lemma always_assuming_all c calls (P : Prop) : ((forall t, all_accurate (c t) calls) -> P) -> always_assuming c calls P.
Proof.
  induction calls as [|[[g f] u] calls IH]; cbn; intros H; [apply H; constructor|].
  intros A. apply IH. intros L. apply H. intros t. constructor; [apply A | apply L].
Qed.

Corollary check_loop_sound calls l bound cert :
  check_loop calls l bound cert = true -> forall c, always_assuming c calls (forall x n, always_admitted l x ->
  safe_after n c l x /\ Rabs (machine_after n c l x - ideal_after n l x) <= Q2R bound).
Proof. intros H c. apply always_assuming_all. intros A x n. now apply (check_loop_correct calls _ _ cert). Qed.
