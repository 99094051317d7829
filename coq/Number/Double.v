(** Coq's primitive doubles as real numbers. The checker computes with them;
    the program that it checks is never run on them. *)

From Coq Require Import Reals Lra Lia Floats.
From Coq Require Uint63.
From Flocq Require Import Core BinarySingleNaN Sterbenz Plus_error Mult_error.
From Flocq Require Import IEEE754.PrimFloat.

Open Scope R_scope.

Notation double := Coq.Floats.PrimFloat.float.
Notation pow2 := (bpow radix2).
Notation is_double := (generic_format radix2 (FLT_exp (-1074) 53)).
Notation nearest := (round radix2 (FLT_exp (-1074) 53) ZnearestE).

#[export] Instance double_precision : Prec_gt_0 53 := eq_refl.

Definition val (a : double) : R := B2R (Prim2B a).
Notation finite a := (abs a <? infinity)%float.

Lemma finite_equiv a : finite a = is_finite (Prim2B a).
Proof.
  rewrite ltb_equiv, abs_equiv, infinity_equiv, Prim2B_B2Prim.
  now destruct (Prim2B a).
Qed.

Lemma val_is_double a : is_double (val a).
Proof. apply (generic_format_B2R prec emax). Qed.

Lemma val_lt_limit a : val a < pow2 1024.
Proof. apply (Rle_lt_trans _ _ _ (Rle_abs _)), (abs_B2R_lt_emax prec emax). Qed.

Lemma val_zero : val 0 = 0.
Proof. unfold val. change 0%float with zero. now rewrite zero_equiv, Prim2B_B2Prim. Qed.

Lemma val_opp a : val (- a) = - val a.
Proof. unfold val. rewrite opp_equiv. apply B2R_Bopp. Qed.

Lemma val_abs a : val (abs a) = Rabs (val a).
Proof. unfold val. rewrite abs_equiv. apply B2R_Babs. Qed.

Lemma finite_opp a : finite (- a) = finite a.
Proof. rewrite !finite_equiv, opp_equiv. apply is_finite_Bopp. Qed.

Lemma finite_abs a : finite (abs a) = finite a.
Proof. rewrite !finite_equiv, abs_equiv. apply is_finite_Babs. Qed.

Section Comparisons.
  Variables a b : double.
  Hypotheses (Fa : finite a = true) (Fb : finite b = true).

  Lemma leb_real : BoolSpec (val a <= val b) (val b < val a) (a <=? b)%float.
  Proof.
    rewrite leb_equiv, Bleb_correct by now rewrite <- finite_equiv.
    case Rle_bool_spec; now constructor.
  Qed.

  Lemma ltb_real : BoolSpec (val a < val b) (val b <= val a) (a <? b)%float.
  Proof.
    rewrite ltb_equiv, Bltb_correct by now rewrite <- finite_equiv.
    case Rlt_bool_spec; now constructor.
  Qed.

  Lemma eqb_real : BoolSpec (val a = val b) (val a <> val b) (a =? b)%float.
  Proof.
    rewrite eqb_equiv, Beqb_correct by now rewrite <- finite_equiv.
    case Req_bool_spec; now constructor.
  Qed.
End Comparisons.

Lemma overflow_not_finite (x : binary_float prec emax) s :
  B2SF x = S754_infinity s -> is_finite x = true -> False.
Proof. now destruct x. Qed.

Lemma finite_add a b : finite (a + b) = true -> finite a = true /\ finite b = true.
Proof.
  rewrite !finite_equiv, add_equiv.
  now destruct (Prim2B a) as [|[]| |], (Prim2B b) as [|[]| |].
Qed.

Lemma val_add a b : finite (a + b) = true -> val (a + b) = nearest (val a + val b).
Proof.
  intros F. destruct (finite_add _ _ F) as [Fa Fb].
  unfold val. rewrite finite_equiv, ?add_equiv in *.
  generalize (Bplus_correct _ _ Hprec Hmax mode_NE _ _ Fa Fb).
  case Rlt_bool; intros [H _]; [exact H | now elim (overflow_not_finite _ _ H)].
Qed.

Lemma val_mul a b : finite (a * b) = true -> val (a * b) = nearest (val a * val b).
Proof.
  unfold val. rewrite finite_equiv, mul_equiv. intros F.
  generalize (Bmult_correct _ _ Hprec Hmax mode_NE (Prim2B a) (Prim2B b)).
  case Rlt_bool; intros H; [apply H | now elim (overflow_not_finite _ _ H)].
Qed.

Lemma val_div a b :
  val b <> 0 -> finite (a / b) = true -> val (a / b) = nearest (val a / val b).
Proof.
  unfold val. rewrite finite_equiv, div_equiv. intros B F.
  generalize (Bdiv_correct _ _ Hprec Hmax mode_NE (Prim2B a) _ B).
  case Rlt_bool; intros H; [apply H | now elim (overflow_not_finite _ _ H)].
Qed.

Lemma val_sqrt a : val (sqrt a) = nearest (R_sqrt.sqrt (val a)).
Proof. unfold val. rewrite sqrt_equiv. apply (Bsqrt_correct _ _ Hprec Hmax mode_NE). Qed.

Lemma next_up_above p z :
  finite p = true -> val p = nearest z -> finite (next_up p) = true ->
  z <= val (next_up p).
Proof.
  unfold val. rewrite !finite_equiv, next_up_equiv. intros Fp E F.
  generalize (Bsucc_correct _ _ Hprec Hmax _ Fp).
  case Rlt_bool; [intros [-> _] | intros H; now elim (overflow_not_finite _ _ H)].
  rewrite E. apply (succ_round_ge_id radix2 (FLT_exp (-1074) 53) ZnearestE).
Qed.

Lemma val_next_down p :
  finite (next_down p) = true -> finite p = true -> val (next_down p) = pred radix2 (FLT_exp (-1074) 53) (val p).
Proof.
  unfold val. rewrite !finite_equiv, next_down_equiv. intros F Fp.
  generalize (Bpred_correct _ _ Hprec Hmax _ Fp).
  case Rlt_bool; [now intros [-> _] | intros H; now elim (overflow_not_finite _ _ H)].
Qed.

Lemma next_down_below p z :
  finite p = true -> val p = nearest z -> finite (next_down p) = true ->
  val (next_down p) <= z.
Proof.
  intros Fp E F. rewrite val_next_down, E by easy.
  apply (pred_round_le_id radix2 (FLT_exp (-1074) 53) ZnearestE).
Qed.

(** Taking the larger operand back out of a rounded sum is exact. *)
Lemma sum_minus_larger a b :
  is_double a -> is_double b -> Rabs b <= Rabs a -> is_double (nearest (a + b) - a).
Proof.
  revert a b.
  assert (P : forall a b, is_double a -> is_double b -> - a <= b <= a ->
                          is_double (nearest (a + b) - a)).
  { intros a b Fa Fb H.
    assert (Exact : is_double (a + b) -> is_double (nearest (a + b) - a)).
    { intros F. rewrite round_generic by auto with typeclass_instances.
      now replace (a + b - a) with b by ring. }
    destruct (Rle_lt_dec (a + b) (pow2 (53 + -1074))) as [Small|Large].
    { apply Exact, FLT_format_plus_small; auto with typeclass_instances.
      rewrite Rabs_pos_eq; lra. }
    destruct (Rle_lt_dec b (- a / 2)).
    { apply Exact. replace (a + b) with (a - - b) by ring.
      apply sterbenz; auto using generic_format_opp with typeclass_instances. lra. }
    apply sterbenz; auto using generic_format_round with typeclass_instances. split.
    - destruct (Rle_lt_dec 0 b).
      + apply Rle_trans with a; [lra|].
        apply round_ge_generic; auto with typeclass_instances. lra.
      + apply round_ge_generic; auto with typeclass_instances; [|lra].
        apply (mult_bpow_exact_FLT radix2 _ _ a (-1) Fa).
        enough (53 + -1074 < mag radix2 a)%Z by lia.
        apply mag_gt_bpow. rewrite Rabs_pos_eq; lra.
    - apply round_le_generic; auto with typeclass_instances; [|lra].
      rewrite Rmult_comm. now apply (mult_bpow_pos_exact_FLT radix2 _ _ a 1 Fa). }
  intros a b Fa Fb H%Rabs_le_inv. destruct (Rle_lt_dec 0 a).
  - rewrite Rabs_pos_eq in H; auto.
  - rewrite Rabs_left in H by easy.
    replace (nearest (a + b) - a) with (- (nearest (- a + - b) - - a))
      by (rewrite <- Ropp_plus_distr, round_NE_opp; ring).
    apply generic_format_opp, P; auto using generic_format_opp. lra.
Qed.

(** The integer significand and the biased exponent. *)
Lemma decompose a :
  val a <> 0 ->
  let (f, e) := frshiftexp a in
  Rabs (val a) = IZR (Uint63.to_Z (normfr_mantissa f)) * pow2 (Uint63.to_Z e - 2154)
  /\ (Uint63.to_Z e <= 3125)%Z.
Proof.
  intros A. generalize (frshiftexp_equiv a). destruct (frshiftexp a) as [f e]. intros E.
  generalize (Bfrexp_correct _ _ Hprec _ (is_finite_strict_B2R _ _ _ A)).
  rewrite <- E. intros [V [N M]]; [easy|]. change shift with 2101%Z in *. split.
  - unfold val. rewrite V, normfr_mantissa_equiv, Rabs_mult, (Rabs_pos_eq (pow2 _))
      by apply bpow_ge_0.
    generalize (Bnormfr_mantissa_correct _ _ Hmax _ N).
    destruct (Prim2B f); try easy. intros (-> & _ & ->).
    unfold B2R. rewrite <- F2R_Zabs, abs_cond_Zopp. unfold F2R, Fnum, Fexp.
    rewrite Rmult_assoc, <- bpow_plus. do 2 f_equal. unfold prec. lia.
  - enough (mag radix2 (B2R (Prim2B a)) <= 1024)%Z by lia.
    apply mag_le_bpow; [easy | apply (abs_B2R_lt_emax prec emax)].
Qed.

Definition offset := Eval compute in Uint63.of_Z 2101.
Definition power (k : Z) : double := ldshiftexp 1 (PrimInt63.add (Uint63.of_Z k) offset).

Lemma val_power k : (-1074 <= k <= 1023)%Z -> val (power k) = pow2 k.
Proof.
  intros K. unfold val, power. rewrite ldshiftexp_equiv, Uint63.add_spec, Uint63.of_Z_spec, Zdiv.Zplus_mod_idemp_l.
  change (Uint63.to_Z offset) with 2101%Z. rewrite Z.mod_small by (change Uint63.wB with 9223372036854775808%Z; lia).
  replace (k + 2101 - shift)%Z with k by (unfold shift; lia).
  change 1%float with one. rewrite one_equiv, Prim2B_B2Prim.
  generalize (Bldexp_correct _ _ Hprec Hmax mode_NE (@Bone _ _ Hprec Hmax) k).
  rewrite Bone_correct, Rmult_1_l, round_generic, Rlt_bool_true.
  - easy.
  - rewrite Rabs_pos_eq by apply bpow_ge_0. apply bpow_lt. unfold emax. lia.
  - apply valid_rnd_N.
  - now apply (generic_format_FLT_bpow radix2 (-1074) 53).
Qed.

Section Exponent.
  Import Uint63.
  Open Scope uint63_scope.

  (** It stops at the leading digit, which the standard conversion does not. *)
  Fixpoint positive_of (size : nat) (i : int) : positive :=
    match size with
    | S size => if i <=? 1 then xH else if i land 1 =? 0 then xO (positive_of size (i >> 1)) else xI (positive_of size (i >> 1))
    | O => xH
    end.

  (** The exponent [e] with [2^(e-1) <= |a| < 2^e]. Nothing is proved of it:
      whoever relies on it compares with [power e]. *)
  Definition exponent (a : double) : Z :=
    let e := snd (frshiftexp a) in
    if e <? offset then Zneg (positive_of 12 (offset - e)) else if e =? offset then Z0 else Zpos (positive_of 12 (e - offset)).
End Exponent.
