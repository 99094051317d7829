(** The floats of a format near the ends of a range. *)

From Coq Require Import Reals ZArith Lra Lia Bool Floats.
From Flocq Require Import Core.
From Roundoff Require Import Format Interval Rounding.

Open Scope R_scope.

Definition holds (f g : format) := (precision g <=? precision f)%positive && (emax g <=? emax f)%Z.

Lemma holds_sound f g x : holds f g = true -> representable g x -> representable f x.
Proof.
  intros [P%Pos.leb_le E%Z.leb_le]%andb_prop. apply generic_inclusion_mag. unfold FLT_exp, emin. lia.
Qed.

Lemma nearest_shift x n : Z.even n = true -> ZnearestE (x + IZR n) = (ZnearestE x + n)%Z.
Proof.
  intros E. assert (F : forall y m, Zfloor (y + IZR m) = (Zfloor y + m)%Z).
  { intros y m. apply Zfloor_imp. rewrite !plus_IZR. generalize (Zfloor_lb y) (Zfloor_ub y). lra. }
  unfold Znearest, Zceil. rewrite Ropp_plus_distr, <- opp_IZR, !F, plus_IZR, Z.even_add, E.
  replace (x + IZR n - _) with (x - IZR (Zfloor x)) by ring.
  case Rcompare; [case (Z.even (Zfloor x)); cbn [negb Bool.eqb] | ..]; lia.
Qed.

(** Doubles from [2^(k+52)] on lie [2^k] apart, as do the floats of [f] near [x]. *)
Lemma rounded_by_shift f x (k := cexp radix2 (exponents f) x) :
  (-1074 <= k)%Z -> 0 <= x < pow2 (k + 52) -> rounded f x = nearest (x + pow2 (k + 52)) - pow2 (k + 52).
Proof.
  intros K X. assert (E : cexp radix2 (FLT_exp (-1074) 53) (x + pow2 (k + 52)) = k).
  { unfold cexp. rewrite (mag_unique_pos _ _ (k + 52 + 1)); [unfold FLT_exp; lia|].
    rewrite Z.add_simpl_r, (bpow_plus_1 _ (k + 52)). change (IZR radix2) with 2. lra. }
  unfold rounded, round, scaled_mantissa, F2R. cbn [Fnum Fexp]. rewrite E. fold k.
  rewrite Rmult_plus_distr_r, <- bpow_plus. replace (k + 52 + - k)%Z with 52%Z by ring.
  rewrite <- (IZR_Zpower radix2 52), nearest_shift, plus_IZR, IZR_Zpower, bpow_plus by easy. ring.
Qed.

Definition round_positive (f : format) (a : double) : interval :=
  let e := exponent a in
  let k := Z.max (e - Zpos (precision f)) (emin f) in
  let s := (a + power (k + 52))%float in
  if le (two_to (e - 1)) (point a) && lt (point a) (two_to e) && finite s
     && ((e <=? k + 52) && (-1074 <=? k) && (k + 52 <=? 1023))%Z
  then sub (point s) (two_to (k + 52)) else whole.

Lemma in_round_positive f a : rounded f (val a) ∈ round_positive f a.
Proof.
  unfold round_positive. generalize (exponent a). intros e. set (k := Z.max _ _).
  destruct (_ && _) eqn:E; [|enclose]. rewrite !andb_true_iff, !Z.leb_le in E.
  destruct E as [[[L U] F] [[E K] K']].
  apply (le_sound (pow2 (e - 1)) (val a)) in L; [apply (lt_sound (val a) (pow2 e)) in U|..]; try enclose.
  assert (C : cexp radix2 (exponents f) (val a) = k) by (unfold cexp; now rewrite (mag_unique_pos _ _ e)).
  rewrite rounded_by_shift; rewrite C; trivial.
  - rewrite <- (val_power (k + 52)) at 1 by lia. rewrite <- val_add by easy. enclose.
  - generalize (bpow_ge_0 radix2 (e - 1)) (bpow_le radix2 _ _ E). lra.
Qed.

Definition round_double (f : format) (a : double) : interval :=
  if is_zero (point a) then zero
  else if (a <? 0)%float then neg (round_positive f (- a)) else round_positive f a.

Lemma in_round_double f a : rounded f (val a) ∈ round_double f a.
Proof.
  unfold round_double. destruct is_zero eqn:Z; [|case (_ <? _)%float; [|apply in_round_positive]].
  - rewrite (is_zero_sound _ _ Z (in_point a)), rounded_exact; [enclose | apply generic_format_0].
  - apply (in_eq _ _ _ (in_neg _ _ (in_round_positive f (- a)))).
    unfold rounded. rewrite val_opp, round_NE_opp. ring.
Qed.

(** Holds the rounding of each member of [X]. *)
Definition round_range (f : format) (X : interval) :=
  if holds f binary64 then X
  else if bounded X then span (round_double f (lo X)) (round_double f (hi X)) else whole.

Lemma in_round_range f x X : x ∈ X -> rounded f x ∈ round_range f X.
Proof.
  unfold round_range. destruct holds eqn:D; [|destruct bounded eqn:B; [|enclose]].
  - intros [L H]. split; intros F; [apply L in F | apply H in F]; apply (rounded_monotone f) in F;
      now rewrite (rounded_exact f (val _)) in F by apply (holds_sound _ _ _ D), val_is_double.
  - intros H. eapply in_span; [apply in_round_double .. |].
    split; now apply rounded_monotone, bounded_ends.
Qed.

(** Raises the lower end to the first float. That float is the nearest one, or
    else the nearest to one spacing further on. *)
Definition floats_from (f : format) (X : interval) :=
  let N := round_double f (lo X) in
  if if le (point (lo X)) N then le N (point (lo X)) else false then X else
  let N := if le (point (lo X)) N then N else round_double f (lo (add N (two_to (spacing f (point (lo X)))))) in
  let Y := span X N in
  if lt (sub N Y) (two_to (spacing f Y)) then at_least X N else X.

Lemma in_floats_from f x X : representable f x -> x ∈ X -> x ∈ floats_from f X.
Proof.
  intros Fx H. unfold floats_from. destruct (if le _ _ then le _ _ else false); trivial. set (N := if le _ _ then _ else _).
  assert (exists c, representable f c /\ c ∈ N) as (c & Fc & Hc)
    by (unfold N; case le; eauto using rounded_representable, in_round_double).
  destruct lt eqn:L; trivial. apply (in_at_least _ c); trivial. apply Rnot_lt_le. intros Lt.
  assert (Y : forall y, x <= y <= c -> y ∈ span X N) by eauto using in_span.
  assert (Hx := Y x ltac:(lra)). assert (Hc' := Y c ltac:(lra)).
  enough (c = x) by lra. apply (floats_apart f _ _ _ Fc Fx Hc' Hx).
  rewrite Rabs_pos_eq by lra. apply (lt_sound _ _ _ _ L); enclose.
Qed.

(** Holds the floats of [f] that lie in [X]. *)
Definition floats_in (f : format) (X : interval) :=
  if holds f binary64 then X else neg (floats_from f (neg (floats_from f X))).

Lemma in_floats_in f x X : representable f x -> x ∈ X -> x ∈ floats_in f X.
Proof.
  intros F H. unfold floats_in. destruct holds; trivial. rewrite <- (Ropp_involutive x).
  apply in_neg, in_floats_from; [now apply generic_format_opp | now apply in_neg, in_floats_from].
Qed.
