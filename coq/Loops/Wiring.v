(** Checks that a graph computes one trip of a loop. Each input and each state is an [Arg] of it. *)

From Coq Require Import Reals QArith List Bool Lia.
From Roundoff Require Import Graph Link Loop.

Open Scope R_scope.

Record wiring := Wiring {
  (** By line. *)
  reads : list (positive * reading * constraint);
  (** The line, its format, and the nodes of the first value and of the state. *)
  carries : list (positive * format * id * id);
  (** By the line of the state. *)
  nexts : table id;
  yield_node : id;
  (** The nodes that must be safe. *)
  roots : list id
}.

Section Wiring.
  Variable nodes : table node.

  Fixpoint place_lines (k : positive) (l : loop) (ids : list id) : table site :=
    match l, ids with
    | Read _ _ _ _ _ rest, _ :: ids => place_lines (Pos.succ k) (rest (Var k)) ids
    | Carry _ e rest, i :: _ :: ids | Name _ e rest, i :: ids => place nodes [k] e i (place_lines (Pos.succ k) (rest (Var k)) ids)
    | Next _ _ e rest, i :: ids => place nodes [k] e i (place_lines (Pos.succ k) rest ids)
    | Yield _ e, i :: _ => place nodes [k] e i no_entries
    | _, _ => no_entries
    end.

  Variable sites : table site.

  Definition is_state (k : positive) (i : id) : bool :=
    match find i nodes with Some (Step _ _ Keeps (Arg l)) => (k =? l)%positive | _ => false end.

  (** [ids] names the node of each line, and before that of a state the node of its first value. *)
  Fixpoint wire (k : positive) (names : table id) (l : loop) (ids : list id) : option wiring :=
    let computes f e i := matches nodes sites true names [k] f e i in
    match l, ids with
    | Read when model f lo hi rest, i :: ids =>
        if is_argument nodes k f i then
          let? W := wire (Pos.succ k) (store k i names) (rest (Var k)) ids in
          Some (Wiring ((k, when, Domain i model f lo hi) :: reads W) (carries W) (nexts W) (yield_node W) (roots W))
        else None
    | Carry f e rest, j :: i :: ids =>
        if computes f e j && is_state k i then
          let? W := wire (Pos.succ k) (store k i names) (rest (Var k)) ids in
          Some (Wiring (reads W) ((k, f, j, i) :: carries W) (nexts W) (yield_node W) (j :: roots W))
        else None
    | Name f e rest, i :: ids => if computes f e i then wire (Pos.succ k) (store k i names) (rest (Var k)) ids else None
    | Next (Var s) f e rest, i :: ids =>
        if computes f e i then
          let? W := wire (Pos.succ k) names rest ids in
          Some (Wiring (reads W) (carries W) (store s i (nexts W)) (yield_node W) (i :: roots W))
        else None
    | Yield f e, [i] => if computes f e i then Some (Wiring [] [] no_entries i [i]) else None
    | _, _ => None
    end.

  Section Meaning.
    Variables (S : meaning) (x : signal) (t : nat) (before : option values).

    Definition entering (w : values) (n : positive) (f : format) (start : expr) : R :=
      match before with None => value S w [n] f start | Some handed => handed n end.

    (** What each input and each state is in this trip. *)
    Fixpoint arguments (n : positive) (w : values) (l : loop) : values :=
      match l with
      | Read when _ f _ _ rest =>
          let y := sample x when t n in set (arguments (Pos.succ n) (set w n (deliver S [n] f Rounds y)) (rest (Var n))) n y
      | Carry f start rest => let y := entering w n f start in set (arguments (Pos.succ n) (set w n y) (rest (Var n))) n y
      | Name f e rest => arguments (Pos.succ n) (set w n (value S w [n] f e)) (rest (Var n))
      | Next _ _ _ rest => arguments (Pos.succ n) w rest
      | Yield _ _ => w
      end.

    Variables (X u : values).
    Hypothesis Uniform : is_uniform S.
    Hypothesis Computes : all (fun i n => u i = deliver S (site_of sites i) (fmt n) (how n) (result X u (op n))) nodes.

    Record agrees (W : wiring) (r : trip) : Prop := {
      reads_agree : forall k when c, In (k, when, c) (reads W) -> X k = sample x when t k /\
        exists i model f lo hi, c = Domain i model f lo hi /\ u i = deliver S [k] f Rounds (X k);
      carries_agree : forall k f j i, In (k, f, j, i) (carries W) -> u i = match before with None => u j | Some handed => handed k end;
      nexts_agree : all (fun k i => handed_on r k = u i) (nexts W);
      yield_agrees : yielded r = u (yield_node W)
    }.

    (** If [safe], all roots are. Values do not rest on that. *)
    Variable safe : Prop.
    Let bound names (ok : positive -> Prop) (w : values) := named nodes S u names (fun k => safe -> ok k) w.

    Lemma defined_if e (ok : positive -> Prop) w : safe -> forall s f, is_defined S (fun k => safe -> ok k) w s f e -> is_defined S ok w s f e.
    Proof.
      intros H. induction e as [| |k o a IH|k o a IHa b IHb|c IHc a IHa b IHb]; intros s f; cbn; auto.
      - intuition.
      - destruct o; cbn; unfold pick; try destruct Req_EM_T; intuition.
      - unfold pick. destruct Req_EM_T; intuition.
    Qed.

    Lemma line_sound names ok w k f e i : bound names ok w -> matches nodes sites true names [k] f e i = true ->
      value S w [k] f e = u i /\ (safe -> evaluates nodes S u i -> is_defined S ok w [k] f e).
    Proof.
      intros B M. eapply (matches_sound _ _ S X u Uniform Computes) in M as [E D]; [|easy | apply B]. auto using defined_if.
    Qed.

    Lemma bind_line names ok w k i y (P : Prop) :
      bound names ok w -> y = u i -> (safe -> evaluates nodes S u i -> P) -> bound (store k i names) (set ok k P) (set w k y).
    Proof.
      intros B E G l j. destruct (Pos.eq_dec l k) as [->|N].
      - rewrite PositiveMap.gss, !set_same. intros [= <-]. auto.
      - rewrite PositiveMap.gso, !set_other by easy. apply B.
    Qed.

    Lemma is_state_sound k i : is_state k i = true -> X k = u i.
    Proof.
      unfold is_state. destruct (find i nodes) as [[? ? [] []]|] eqn:F; try easy. intros <-%Pos.eqb_eq.
      rewrite (Computes _ _ F). symmetry. apply Uniform.
    Qed.

    Lemma later_arguments k y (A : values) :
      (forall n, (k <= n)%positive -> X n = set A k y n) -> X k = y /\ forall n, (Pos.succ k <= n)%positive -> X n = A n.
    Proof. intros H. split; [|intros n L]; rewrite H, ?set_same, ?set_other by lia; easy. Qed.

    Theorem wire_sound l : forall k names ids ok w W,
      wire k names l ids = Some W -> bound names ok w -> (forall n, (k <= n)%positive -> X n = arguments k w l n) ->
      (safe -> Forall (evaluates nodes S u) (roots W)) ->
      agrees W (trip_from S x t before k ok w l) /\ (safe -> is_faultless (trip_from S x t before k ok w l)).
    Proof.
      induction l as [when model f lo hi rest IH|f e rest IH|f e rest IH|s f e rest IH|f e];
        intros k names ids ok w W H B A Roots; cbn [wire trip_from arguments] in H, A |- *.
      - destruct ids as [|i ids]; [easy|]. destruct is_argument eqn:I; [|easy]. destruct wire as [W'|] eqn:L; [injection H as <- | easy].
        apply (argument_sound _ sites S X u Uniform Computes) in I as [E G]. apply later_arguments in A as [Xk A]. rewrite Xk in E.
        rewrite <- E in G. destruct (IH _ _ _ _ _ _ _ L (bind_line _ _ _ k _ _ _ B E (fun _ => G)) A Roots) as [[R C N Y] F].
        split; [split|]; trivial. intros n wh c [[= <- <- <-]|I]; [|now apply R]. rewrite Xk. eauto 10.
      - destruct ids as [|j [|i ids]]; try easy. destruct (_ && _) eqn:I; [|easy]. destruct wire as [W'|] eqn:L; [injection H as <- | easy].
        apply andb_prop in I as [[E G]%(line_sound _ _ _ _ _ _ _ B) I]. apply later_arguments in A as [Xk A].
        apply is_state_sound in I. rewrite Xk in I. cbn [roots] in Roots.
        set (P := match before with None => is_defined S ok w [k] f e | Some _ => True end).
        assert (D : safe -> P) by (intros Z; unfold P; destruct before; [easy | apply (G Z), (Forall_inv (Roots Z))]).
        destruct (IH _ _ _ _ _ _ _ L (bind_line _ _ _ k _ _ _ B I (fun Z _ => D Z)) A (fun Z => Forall_inv_tail (Roots Z))) as [[R C N Y] F].
        set (r := match before return trip with None => _ | Some _ => _ end).
        replace r with (trip_from S x t before (Pos.succ k) (set ok k P) (set w k (entering w k f e)) (rest (Var k)))
          by (unfold r, P, entering; now destruct before).
        split; [split|]; trivial. intros n g a b [[= <- <- <- <-]|J]; [now rewrite <- I, <- E | now apply C in J].
      - destruct ids as [|i ids]; [easy|]. destruct matches eqn:I; [|easy]. apply (line_sound _ _ _ _ _ _ _ B) in I as [E G].
        apply (IH _ _ _ _ _ _ _ H (bind_line _ _ _ k _ _ _ B E G)); trivial. intros n L. apply A. lia.
      - destruct s as [s| | | |], ids as [|i ids]; try easy. destruct matches eqn:I; [|easy].
        destruct wire as [W'|] eqn:L; [injection H as <- | easy]. apply (line_sound _ _ _ _ _ _ _ B) in I as [E G].
        destruct (IH _ _ _ _ _ _ L B) as [[R C N Y] F]; [intros n K; apply A; lia | intros Z; apply (Forall_inv_tail (Roots Z))|].
        split; [split; trivial | intros Z; split; [apply (G Z), (Forall_inv (Roots Z)) | now apply F]].
        intros n j. cbn [nexts handed_on]. destruct (Pos.eq_dec n s) as [->|D].
        + rewrite PositiveMap.gss, set_same. now intros [= <-].
        + rewrite PositiveMap.gso, set_other by easy. apply N.
      - destruct ids as [|i []]; try easy. destruct matches eqn:I; [injection H as <- | easy].
        apply (line_sound _ _ _ _ _ _ _ B) in I as [E G].
        split; [split; try easy; apply all_empty | intros Z; apply (G Z), (Forall_inv (Roots Z))].
    Qed.
  End Meaning.

  Lemma wire_admitted x t l : forall k names ids W, wire k names l ids = Some W -> in_ranges x t k l ->
    forall n when i model f lo hi, In (n, when, Domain i model f lo hi) (reads W) ->
    between lo hi (sample x when t n) /\ is_input model f (sample x when t n).
  Proof.
    induction l; intros k names ids W E A; cbn [wire] in E; succeeds E; subst; try injection E as <-; cbn in A |- *; eauto; [|easy].
    intros n wh i m g a b [[= <- <- <- <- <- <- <-]|I]; [tauto|]. eapply H, I; [eassumption | apply A].
  Qed.
End Wiring.
