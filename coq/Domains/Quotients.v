(** The square of a quotient as a product of magnitudes of earlier nodes:
    so [|x| / sqrt (x * x + y * y) <= 1]. *)

From Coq Require Import Reals List Lra Bool.
From Roundoff Require Import Interval Graph Unfolding.

Open Scope R_scope.

(** The lists are in descending order, but soundness does not depend on that. *)
Record fraction := Fraction { coefficient : interval; dividends : list id; divisors : list id }.

Fixpoint insert (a : id) (l : list id) : list id :=
  match l with b :: m => if (a <? b)%positive then b :: insert a m else a :: l | [] => [a] end.

Fixpoint without (a : id) (l : list id) : option (list id) :=
  match l with b :: m => if (a =? b)%positive then Some m else option_map (cons b) (without a m) | [] => None end.

Definition times_node (a : id) '(Fraction C up down) : fraction :=
  match without a down with Some l => Fraction C up l | None => Fraction C (insert a up) down end.

Definition over_node (a : id) '(Fraction C up down) : fraction :=
  match without a up with Some l => Fraction C l down | None => Fraction C up (insert a down) end.

Section Meaning.
  Variables (definition : id -> option operation) (W : id -> interval).

  Definition sizes : list id -> interval := fold_right (fun a => mul (magnitude (W a))) one.

  Definition fraction_range '(Fraction C up down) : interval :=
    let Down := sizes down in if nonzero Down then div (mul C (sizes up)) Down else whole.

  Definition agree (A B : interval) := le zero A && le zero B || le A zero && le B zero.

  (** Each takes [F] without the factor [i]. *)
  Definition unfold_dividend (i : id) (F : fraction) : list fraction :=
    let by_range := [Fraction (mul (coefficient F) (magnitude (W i))) (dividends F) (divisors F)] in
    match definition i with
    | Some (Op1 (Neg | Abs | From _) a) => [times_node a F]
    | Some (Op1 Sqrt a) =>
        match without i (dividends F) with Some l => [times_node a (Fraction (coefficient F) l (divisors F))] | None => by_range end
    | Some (Op2 Mul a b) => [times_node a (times_node b F)]
    | Some (Op2 Div a b) => [times_node a (over_node b F)]
    | Some (Op2 Min a b) => if le zero (W a) && le zero (W b) then [times_node a F; times_node b F] else by_range
    | _ => by_range
    end.

  Definition unfold_divisor (i : id) (F : fraction) : list fraction :=
    let by_range := if nonzero (W i) then [Fraction (div (coefficient F) (magnitude (W i))) (dividends F) (divisors F)] else [] in
    let either (covers : bool) a b := if covers then [over_node a F; over_node b F] else by_range in
    match definition i with
    | Some (Op1 (Neg | Abs | From _) a) => [over_node a F]
    | Some (Op1 Sqrt a) =>
        match without i (divisors F) with
        | Some l => if le zero (W a) then [over_node a (Fraction (coefficient F) (dividends F) l)] else by_range
        | None => by_range
        end
    | Some (Op2 Mul a b) => [over_node a (over_node b F)]
    | Some (Op2 Div a b) => if nonzero (W b) then [over_node a (times_node b F)] else by_range
    | Some (Op2 Add a b) => either (agree (W a) (W b)) a b
    | Some (Op2 Sub a b) => either (agree (W a) (neg (W b))) a b
    | Some (Op2 Max a b) => either (le zero (W a) && le zero (W b)) a b
    | _ => by_range
    end.

  Definition unfold_factor '(Fraction C up down) : list fraction :=
    match up, down with
    | a :: l, b :: m =>
        if Nat.ltb 24 (length up + length down) then []
        else if (b <? a)%positive then unfold_dividend a (Fraction C l down) else unfold_divisor b (Fraction C up m)
    | a :: l, [] => unfold_dividend a (Fraction C l [])
    | [], _ => []
    end.

  Definition is_quotient (a : id) := match definition a with Some (Op2 Div _ _) => true | _ => false end.

  Definition quotient_range (i : id) (o : operation) : interval :=
    if match o with Op2 Div _ _ => true | Op2 Mul a b => is_quotient a || is_quotient b | _ => false end then
      let Square := least_bound fraction_range unfold_factor most_forms [Fraction one [i; i] []] whole in
      ball (square_root (hull (top Square) zero))
    else whole.

  Variables x w : values.
  Hypothesis Enclosed : forall i, w i ∈ W i.
  Hypothesis Defined : forall i o, definition i = Some o -> w i = result x w o.

  Definition size : list id -> R := fold_right (fun a => Rmult (Rabs (w a))) 1.

  (** A divisor may be zero, and the form then says nothing. A dividend may not, so it can cancel. *)
  Definition covers (t : R) (F : fraction) :=
    0 < size (dividends F) /\ exists c, c ∈ coefficient F /\ t * size (divisors F) <= c * size (dividends F).

  Lemma size_nonnegative l : 0 <= size l.
  Proof. induction l; cbn; auto using Rle_0_1, Rmult_le_pos, Rabs_pos. Qed.

  Lemma in_sizes l : size l ∈ sizes l.
  Proof. induction l; cbn [size sizes fold_right]; enclose. Qed.

  Lemma size_insert a l : size (insert a l) = Rabs (w a) * size l.
  Proof. induction l as [|b l IH]; trivial. cbn [insert]. case Pos.ltb; trivial. cbn. fold size. rewrite IH. ring. Qed.

  Lemma size_without a l : forall m, without a l = Some m -> size l = Rabs (w a) * size m.
  Proof.
    induction l as [|b l IH]; [easy|]. intros m. cbn [without]. case Pos.eqb_spec; [now intros -> [= ->] | intros _].
    destruct without as [k|]; [intros [= <-] | easy]. cbn. fold size. rewrite (IH k eq_refl). ring.
  Qed.

  Lemma covers_le s t F : covers t F -> s <= t -> covers s F.
  Proof.
    intros (N & c & C & L) S. split; trivial. exists c. split; trivial. generalize (size_nonnegative (divisors F)). nra.
  Qed.

  Lemma pop_dividend t C a up l down :
    size up = Rabs (w a) * size l -> covers t (Fraction C up down) -> w a <> 0 /\ covers (t / Rabs (w a)) (Fraction C l down).
  Proof.
    unfold covers. cbn [dividends divisors coefficient]. intros -> (N & c & Hc & L).
    pose proof (Rabs_pos (w a)). pose proof (size_nonnegative l). assert (P : 0 < Rabs (w a)) by nra.
    split; [intros Z; rewrite Z, Rabs_R0 in P; lra|]. split; [nra|]. exists c. split; trivial.
    apply (Rmult_le_reg_l _ _ _ P). replace (_ * (t / _ * _)) with (t * size down) by (field; lra). lra.
  Qed.

  Lemma pop_divisor t C a up l down :
    size down = Rabs (w a) * size l -> covers t (Fraction C up down) -> covers (t * Rabs (w a)) (Fraction C up l).
  Proof. unfold covers. cbn [dividends divisors coefficient]. intros ->. now rewrite Rmult_assoc. Qed.

  Lemma times_node_sound t a F : w a <> 0 -> covers (t / Rabs (w a)) F -> covers t (times_node a F).
  Proof.
    destruct F as [C up down]. intros P%Rabs_pos_lt H. cbn [times_node]. destruct without as [l|] eqn:E.
    - apply (covers_le _ _ _ (pop_divisor _ _ _ _ _ _ (size_without _ _ _ E) H)). right. field. lra.
    - destruct H as (N & c & Hc & L). unfold covers. cbn [dividends divisors coefficient] in *. rewrite size_insert.
      split; [nra|]. exists c. split; trivial. apply (Rmult_le_compat_l _ _ _ (Rlt_le _ _ P)) in L.
      replace (_ * (t / _ * _)) with (t * size down) in L by (field; lra). lra.
  Qed.

  Lemma over_node_sound t a F : covers (t * Rabs (w a)) F -> covers t (over_node a F).
  Proof.
    destruct F as [C up down]. intros H. cbn [over_node]. destruct without as [l|] eqn:E.
    - apply (pop_dividend _ _ _ _ _ _ (size_without _ _ _ E)) in H. destruct H as [P%Rabs_pos_lt H].
      apply (covers_le _ _ _ H). right. field. lra.
    - unfold covers in *. cbn [dividends divisors coefficient] in *. now rewrite size_insert, <- Rmult_assoc.
  Qed.

  Lemma both_nonnegative a b : le zero (W a) && le zero (W b) = true -> 0 <= w a /\ 0 <= w b.
  Proof. intros [A B]%andb_prop. split; eauto using le_sound, in_zero. Qed.

  Lemma agree_sound a b A B : agree A B = true -> a ∈ A -> b ∈ B -> Rabs a <= Rabs (a + b) /\ Rabs b <= Rabs (a + b).
  Proof.
    intros E Ha Hb. assert (0 <= a /\ 0 <= b \/ a <= 0 /\ b <= 0).
    { apply orb_prop in E as [[]%andb_prop | []%andb_prop]; [left | right]; split; eauto using le_sound, in_zero. }
    unfold Rabs. repeat destruct Rcase_abs; lra.
  Qed.

  Lemma unfold_dividend_sound t i F :
    0 <= t -> w i <> 0 -> covers (t / Rabs (w i)) F -> Forall (covers t) (unfold_dividend i F).
  Proof.
    intros T N H. pose proof (Rabs_pos_lt _ N) as P. unfold unfold_dividend. set (by_range := [Fraction _ _ _]).
    assert (Forall (covers t) by_range).
    { apply Forall_cons, Forall_nil. destruct H as (Q & c & Hc & L). split; trivial. exists (c * Rabs (w i)).
      cbn [dividends divisors coefficient]. split; [enclose|]. apply (Rmult_le_compat_l _ _ _ (Rlt_le _ _ P)) in L.
      replace (_ * (t / _ * _)) with (t * size (divisors F)) in L by (field; lra). lra. }
    assert (Larger : forall a, Rabs (w i) <= Rabs (w a) -> covers t (times_node a F)).
    { intros a L. apply times_node_sound; [intros Z; rewrite Z, Rabs_R0 in L; lra|].
      now apply (covers_le _ _ _ H), Rmult_le_compat_l, Raux.Rinv_le. }
    clearbody by_range. destruct (definition i) as [o|] eqn:E; trivial. apply Defined in E.
    destruct o as [| |[] a|[] a b|]; trivial; cbn in E.
    1,2,4: apply Forall_cons, Forall_nil; apply Larger; rewrite E, ?Rabs_Ropp, ?Rabs_Rabsolu; lra.
    - destruct F as [C up down], without as [l|] eqn:S; trivial. apply Forall_cons, Forall_nil.
      apply (pop_dividend _ _ _ _ _ _ (size_without _ _ _ S)) in H. destruct H as [_ H].
      assert (A : w a = w i * w i).
      { rewrite E in *. destruct (Rle_lt_dec (w a) 0) as [L%sqrt_neg_0|L]; [easy | rewrite sqrt_sqrt; lra]. }
      apply times_node_sound; [nra|]. apply (covers_le _ _ _ H). rewrite A, Rabs_mult. right. field. lra.
    - rewrite E in N. apply Rmult_neq_0_reg in N as [A B]. apply Forall_cons, Forall_nil.
      apply times_node_sound, times_node_sound, (covers_le _ _ _ H); trivial.
      rewrite E, Rabs_mult. right. field. auto using Rabs_no_R0.
    - rewrite E in N. apply Rmult_neq_0_reg in N as [A B].
      assert (w b <> 0) by (intros Z; now rewrite Z, Rinv_0 in B). apply Forall_cons, Forall_nil.
      apply times_node_sound, over_node_sound, (covers_le _ _ _ H); trivial.
      rewrite E. unfold Rdiv. rewrite Rabs_mult, Rabs_inv. right. field. auto using Rabs_no_R0.
    - destruct (_ && _) eqn:S; trivial. apply both_nonnegative in S as [A B].
      repeat apply Forall_cons; trivial; apply Larger; rewrite E, !Rabs_pos_eq; auto using Rmin_glb, Rmin_l, Rmin_r.
  Qed.

  Lemma unfold_divisor_sound t i F : 0 <= t -> covers (t * Rabs (w i)) F -> Forall (covers t) (unfold_divisor i F).
  Proof.
    intros T H. unfold unfold_divisor. set (by_range := if nonzero (W i) then _ else _).
    assert (Forall (covers t) by_range).
    { unfold by_range. destruct nonzero eqn:N; trivial. pose proof (Rabs_pos_lt _ (nonzero_sound _ _ N (Enclosed i))) as P.
      apply Forall_cons, Forall_nil. destruct H as (Q & c & Hc & L). split; trivial. exists (c / Rabs (w i)).
      cbn [dividends divisors coefficient]. split; [enclose|]. apply (Rmult_le_reg_l _ _ _ P).
      replace (_ * (c / _ * _)) with (c * size (dividends F)) by (field; lra). lra. }
    assert (Smaller : forall a, Rabs (w a) <= Rabs (w i) -> covers t (over_node a F))
      by (intros; now apply over_node_sound, (covers_le _ _ _ H), Rmult_le_compat_l).
    clearbody by_range. cbv beta zeta. destruct (definition i) as [o|] eqn:E; trivial. apply Defined in E.
    destruct o as [| |[] a|[] a b|]; trivial; cbn in E.
    1,2,4: apply Forall_cons, Forall_nil; apply Smaller; rewrite E, ?Rabs_Ropp, ?Rabs_Rabsolu; lra.
    - destruct F as [C up down], without as [l|] eqn:S; trivial. destruct le eqn:L; trivial. apply Forall_cons, Forall_nil.
      apply over_node_sound, (covers_le _ _ _ (pop_divisor _ _ _ _ _ _ (size_without _ _ _ S) H)).
      rewrite Rmult_assoc, <- Rabs_mult, E, sqrt_sqrt; eauto using Rle_refl, le_sound, in_zero.
    - destruct agree eqn:S; trivial. destruct (agree_sound _ _ _ _ S (Enclosed a) (Enclosed b)).
      repeat apply Forall_cons; trivial; apply Smaller; now rewrite E.
    - destruct agree eqn:S; trivial. destruct (agree_sound _ _ _ _ S (Enclosed a) (in_neg _ _ (Enclosed b))) as [A B].
      rewrite Rabs_Ropp in B. repeat apply Forall_cons; trivial; apply Smaller; now rewrite E.
    - apply Forall_cons, Forall_nil. apply over_node_sound, over_node_sound, (covers_le _ _ _ H). rewrite E, Rabs_mult. lra.
    - destruct (nonzero (W b)) eqn:N; trivial. apply (nonzero_sound (w b)) in N; trivial. apply Forall_cons, Forall_nil.
      apply over_node_sound, times_node_sound, (covers_le _ _ _ H); trivial.
      rewrite E. unfold Rdiv. rewrite Rabs_mult, Rabs_inv. lra.
    - destruct (_ && _) eqn:S; trivial. apply both_nonnegative in S as [A B].
      repeat apply Forall_cons; trivial; apply Smaller; rewrite E, !Rabs_pos_eq; eauto using Rmax_l, Rmax_r, Rle_trans.
  Qed.

  Theorem in_quotient_range i o : w i ∈ quotient_range i o.
  Proof.
    unfold quotient_range. destruct (match o with Op2 _ _ _ => _ | _ => _ end); [|apply in_whole].
    set (Square := least_bound _ _ _ _ _). destruct (Req_dec (w i) 0) as [->|N].
    { apply (in_ball _ (sqrt 0)); [apply in_square_root, in_hull; auto using in_zero | rewrite sqrt_0; lra]. }
    assert (S : w i * w i ∈ Square).
    { apply in_least_bound with (bounds := covers (w i * w i)); [..| apply in_whole].
      - intros [C up down] (_ & c & Hc & L). cbn [dividends divisors coefficient fraction_range] in *.
        destruct nonzero eqn:Z; [|exists (w i * w i); split; [enclose | lra]].
        pose proof (nonzero_sound _ _ Z (in_sizes down)). pose proof (size_nonnegative down).
        exists (c * size up / size down). split; [auto using in_div, in_mul, in_sizes|].
        apply (Rmult_le_reg_r (size down)); [lra|]. unfold Rdiv. rewrite (Rmult_assoc _ (/ _)), Rinv_l; lra.
      - intros [C [|a l] [|b m]] H; cbn [unfold_factor]; trivial; [|destruct Nat.ltb; trivial; destruct Pos.ltb].
        1,2: apply (pop_dividend _ _ a _ l) in H as []; trivial; apply unfold_dividend_sound; trivial; nra.
        apply unfold_divisor_sound; [nra | now apply (pop_divisor _ _ b _ m) in H].
      - apply Forall_cons, Forall_nil. unfold covers. cbn. rewrite !Rmult_1_r, <- Rabs_mult, Rabs_pos_eq by nra.
        split; [nra|]. exists 1. split; [apply in_one | lra]. }
    destruct (in_top _ _ S) as (y & Y & L). apply (in_ball _ (sqrt y)); [apply in_square_root, in_hull; auto|].
    rewrite (Rabs_pos_eq (sqrt y)), <- sqrt_Rsqr_abs by apply sqrt_pos. now apply sqrt_le_1_alt.
  Qed.
End Meaning.
