(** Interval arithmetic on doubles, as tight as directed rounding. *)

From Coq Require Import Reals ZArith Lra Lia Floats Bool.
From Flocq Require Import Core.
From Roundoff Require Export Double Directed.

Open Scope R_scope.

Create HintDb interval discriminated.

Definition zero := point 0.

Lemma in_zero : 0 ∈ zero.
Proof. rewrite <- val_zero. apply in_point. Qed.

Lemma in_eq x y X : x ∈ X -> x = y -> y ∈ X.
Proof. now intros ? <-. Qed.

(** From the lower end of [A] to the upper end of [B]. *)
Definition span (A B : interval) := Ends (lo A) (hi B).

Lemma in_span a b x A B : a ∈ A -> b ∈ B -> a <= x <= b -> x ∈ span A B.
Proof. intros [L _] [_ H] X. split; intros F; [apply L in F | apply H in F]; cbn [span lo hi]; lra. Qed.

Definition bounded (X : interval) := finite (lo X) && finite (hi X).

Lemma bounded_ends x X :
  x ∈ X -> bounded X = true ->
  finite (lo X) = true /\ finite (hi X) = true /\ val (lo X) <= x <= val (hi X).
Proof. intros [L H] [Fl Fh]%andb_prop. auto. Qed.

(** [le] and [lt] hold when the relation holds of all members. *)
Definition le (A B : interval) := (hi A <=? lo B)%float && finite (hi A) && finite (lo B).
Definition lt (A B : interval) := (hi A <? lo B)%float && finite (hi A) && finite (lo B).

Lemma le_sound a b A B : le A B = true -> a ∈ A -> b ∈ B -> a <= b.
Proof.
  intros [[C Fa]%andb_prop Fb]%andb_prop [_ H] [L _]. specialize (H Fa). specialize (L Fb).
  destruct (leb_real _ _ Fa Fb); [lra | easy].
Qed.

Lemma lt_sound a b A B : lt A B = true -> a ∈ A -> b ∈ B -> a < b.
Proof.
  intros [[C Fa]%andb_prop Fb]%andb_prop [_ H] [L _]. specialize (H Fa). specialize (L Fb).
  destruct (ltb_real _ _ Fa Fb); [lra | easy].
Qed.

Lemma point_value x X : le X X = true -> x ∈ X -> x = val (lo X).
Proof.
  intros [[C Fh]%andb_prop Fl]%andb_prop [L H]. specialize (L Fl). specialize (H Fh).
  destruct (leb_real _ _ Fh Fl); [lra | easy].
Qed.

(** The upper end, as a point. *)
Definition top (X : interval) := point (hi X).

Lemma in_top x X : x ∈ X -> exists y, y ∈ top X /\ x <= y.
Proof.
  intros [_ H]. destruct (finite (hi X)) eqn:F; [exists (val (hi X)); split; [apply in_point | now apply H]|].
  exists x. split; [split; intros G; cbn [top point lo hi] in G; congruence | lra].
Qed.

(** The doubles that are less than some member of [X]. *)
Definition doubles_below (X : interval) :=
  if finite (hi X) then Ends neg_infinity (next_down (hi X)) else whole.

Lemma in_doubles_below x y X : is_double x -> x < y -> y ∈ X -> x ∈ doubles_below X.
Proof.
  intros D L [_ H]. unfold doubles_below. destruct (finite (hi X)) eqn:F; [|apply in_whole].
  split; [easy|]. intros G. cbn [hi] in *. rewrite val_next_down by easy. specialize (H F).
  apply pred_ge_gt; auto using val_is_double with typeclass_instances. lra.
Qed.

Definition is_empty (X : interval) := lt X X.

Lemma not_empty x X : x ∈ X -> is_empty X = false.
Proof.
  intros H. apply not_true_is_false. intros E. now apply (Rlt_irrefl x), (lt_sound _ _ _ _ E).
Qed.

Definition is_zero (X : interval) := le X zero && le zero X.

Lemma is_zero_sound x X : is_zero X = true -> x ∈ X -> x = 0.
Proof. intros [A B]%andb_prop H. apply Rle_antisym; eauto using le_sound, in_zero. Qed.

Definition nonzero (X : interval) := lt zero X || lt X zero.

Lemma nonzero_sound x X : nonzero X = true -> x ∈ X -> x <> 0.
Proof.
  intros [A|A]%orb_prop H; [apply Rgt_not_eq | apply Rlt_not_eq];
    eapply lt_sound; eauto using in_zero.
Qed.

(** The members of [A] that are at most, or at least, some member of [B]. *)
Definition at_most (A B : interval) := if (hi B <? hi A)%float then span A B else A.
Definition at_least (A B : interval) := if (lo A <? lo B)%float then span B A else A.
Definition meet (A B : interval) := at_least (at_most A B) B.

Lemma in_at_most a b A B : a ∈ A -> b ∈ B -> a <= b -> a ∈ at_most A B.
Proof. unfold at_most. case (_ <? _)%float; eauto using in_span, Rle_refl. Qed.

Lemma in_at_least a b A B : a ∈ A -> b ∈ B -> b <= a -> a ∈ at_least A B.
Proof. unfold at_least. case (_ <? _)%float; eauto using in_span, Rle_refl. Qed.

Lemma in_meet x A B : x ∈ A -> x ∈ B -> x ∈ meet A B.
Proof. unfold meet. eauto using in_at_most, in_at_least, Rle_refl. Qed.

Definition hull (A B : interval) :=
  if bounded A && bounded B then
    Ends (if (lo B <? lo A)%float then lo B else lo A) (if (hi A <? hi B)%float then hi B else hi A)
  else whole.

Lemma in_hull x A B : x ∈ A \/ x ∈ B -> x ∈ hull A B.
Proof.
  intros H. unfold hull. destruct (_ && _) eqn:E; [|apply in_whole].
  apply andb_prop in E as [[Al Ah]%andb_prop [Bl Bh]%andb_prop].
  assert (val (lo A) <= x <= val (hi A) \/ val (lo B) <= x <= val (hi B))
    by (destruct H as [[]|[]]; auto).
  split; intros _; cbn [lo hi]; [case (ltb_real _ _ Bl Al) | case (ltb_real _ _ Ah Bh)]; lra.
Qed.

Definition add (A B : interval) := span (sum (lo A) (lo B)) (sum (hi A) (hi B)).
Definition sub (A B : interval) := add A (neg B).

Lemma in_add a b A B : a ∈ A -> b ∈ B -> a + b ∈ add A B.
Proof.
  intros [Al Ah] [Bl Bh]. split; intros F; cbn [add span lo hi] in *.
  - destruct (sum_finite _ _ (or_introl F)) as [Fa%Al Fb%Bl]. apply in_sum in F. lra.
  - destruct (sum_finite _ _ (or_intror F)) as [Fa%Ah Fb%Bh]. apply in_sum in F. lra.
Qed.

Lemma in_sub a b A B : a ∈ A -> b ∈ B -> a - b ∈ sub A B.
Proof. intros. now apply in_add, in_neg. Qed.

(** A product whose first factor lies between [l >= 0] and [h]. *)
Definition scale (l h : double) (B : interval) :=
  span (product (if (lo B <? 0)%float then h else l) (lo B))
       (product (if (hi B <? 0)%float then l else h) (hi B)).

Lemma in_scale a b l h B :
  finite l = true -> finite h = true -> 0 <= val l -> val l <= a <= val h ->
  b ∈ B -> bounded B = true -> a * b ∈ scale l h B.
Proof.
  intros Fl Fh P A H Bd. destruct (bounded_ends _ _ H Bd) as (Bl & Bh & I). unfold scale.
  case (ltb_real _ 0 Bl eq_refl); case (ltb_real _ 0 Bh eq_refl); rewrite val_zero; intros;
    (eapply in_span; [now apply in_product .. | nra]).
Qed.

(** Most slopes are 1, and a product is dear. *)
Definition is_one (X : interval) := if (1 <=? lo X)%float then (hi X <=? 1)%float else false.

Lemma is_one_sound x X : x ∈ X -> bounded X = true -> is_one X = true -> x = 1.
Proof.
  intros H (L & U & I)%(bounded_ends _ _ H). assert (val 1 = 1) by now apply (val_power 0). unfold is_one.
  case (leb_real 1 _ eq_refl L); case (leb_real _ 1 U eq_refl); try easy; lra.
Qed.

Definition mul (A B : interval) :=
  if bounded A && bounded B then
    if is_one A then B
    else if is_one B then A
    else if (0 <=? lo A)%float then scale (lo A) (hi A) B
    else if (hi A <=? 0)%float then scale (- hi A) (- lo A) (neg B)
    else if (0 <=? lo B)%float then scale (lo B) (hi B) A
    else hull (scale 0 (hi A) B) (scale 0 (- lo A) (neg B))
  else whole.

Lemma bounded_neg X : bounded (neg X) = bounded X.
Proof. unfold bounded. cbn [neg lo hi]. rewrite !finite_opp. apply andb_comm. Qed.

Lemma in_mul a b A B : a ∈ A -> b ∈ B -> a * b ∈ mul A B.
Proof.
  intros Ha Hb. unfold mul. destruct (_ && _) eqn:E; [|apply in_whole].
  apply andb_prop in E as [Ea Eb]. pose proof (in_neg _ _ Hb).
  destruct (is_one A) eqn:Oa; [now rewrite (is_one_sound _ _ Ha Ea Oa), Rmult_1_l|].
  destruct (is_one B) eqn:Ob; [now rewrite (is_one_sound _ _ Hb Eb Ob), Rmult_1_r|].
  destruct (bounded_ends _ _ Ha Ea) as (Al & Ah & Ia), (bounded_ends _ _ Hb Eb) as (Bl & Bh & Ib).
  case (leb_real 0 _ eq_refl Al); [|case (leb_real _ 0 Ah eq_refl); [|case (leb_real 0 _ eq_refl Bl)]];
    rewrite val_zero; intros.
  2: rewrite <- Rmult_opp_opp.
  3: rewrite Rmult_comm.
  4: apply in_hull; destruct (Rle_lt_dec 0 a); [left | right; rewrite <- Rmult_opp_opp].
  all: apply in_scale; rewrite ?finite_opp, ?val_opp, ?val_zero, ?bounded_neg; trivial; lra.
Qed.

Definition div_positive (A B : interval) :=
  span (quotient (lo A) (if (lo A <? 0)%float then lo B else hi B))
       (quotient (hi A) (if (hi A <? 0)%float then hi B else lo B)).

Lemma in_div_positive a b A B :
  a ∈ A -> b ∈ B -> bounded A = true -> bounded B = true -> 0 < val (lo B) ->
  a / b ∈ div_positive A B.
Proof.
  intros Ha Hb Ea Eb P. unfold div_positive.
  destruct (bounded_ends _ _ Ha Ea) as (Al & Ah & Ia), (bounded_ends _ _ Hb Eb) as (Bl & Bh & Ib).
  assert (0 < / val (hi B)) by (apply Rinv_0_lt_compat; lra).
  assert (/ val (hi B) <= / b <= / val (lo B)) by (split; apply Rinv_le; lra).
  case (ltb_real _ 0 Al eq_refl); case (ltb_real _ 0 Ah eq_refl); rewrite val_zero; intros;
    (eapply in_span; [apply in_quotient; trivial; lra .. | unfold Rdiv; nra]).
Qed.

Definition div (A B : interval) :=
  if bounded A && bounded B then
    if (0 <? lo B)%float then div_positive A B
    else if (hi B <? 0)%float then div_positive (neg A) (neg B)
    else whole
  else whole.

Lemma in_div a b A B : a ∈ A -> b ∈ B -> a / b ∈ div A B.
Proof.
  intros Ha Hb. unfold div. destruct (_ && _) eqn:E; [|apply in_whole].
  apply andb_prop in E as [Ea Eb]. destruct (bounded_ends _ _ Hb Eb) as (Bl & Bh & Ib).
  case (ltb_real 0 _ eq_refl Bl); [|case (ltb_real _ 0 Bh eq_refl)]; rewrite val_zero; intros.
  - now apply in_div_positive.
  - replace (a / b) with (- a / - b) by (field; lra).
    apply in_div_positive; rewrite ?bounded_neg; auto using in_neg.
    cbn [neg lo]. rewrite val_opp. lra.
  - apply in_whole.
Qed.

Definition magnitude (X : interval) :=
  if le zero X then X else if le X zero then neg X else at_least (hull X (neg X)) zero.

Lemma in_magnitude x X : x ∈ X -> Rabs x ∈ magnitude X.
Proof.
  intros H. unfold magnitude. destruct (le zero X) eqn:P; [|destruct (le X zero) eqn:N].
  - rewrite Rabs_pos_eq; eauto using le_sound, in_zero.
  - rewrite Rabs_left1; eauto using le_sound, in_zero, in_neg.
  - apply (in_at_least _ 0); auto using in_zero, Rabs_pos.
    apply in_hull. unfold Rabs. case Rcase_abs; auto using in_neg.
Qed.

(** All that is no larger in magnitude than some member of [X]. *)
Definition ball (X : interval) := let M := magnitude X in span (neg M) M.

Lemma in_ball x r X : r ∈ X -> Rabs x <= Rabs r -> x ∈ ball X.
Proof. intros H%in_magnitude L%Rabs_le_inv. unfold ball. eauto using in_span, in_neg. Qed.

Definition square (X : interval) := let M := magnitude X in mul M M.

Lemma in_square x X : x ∈ X -> x * x ∈ square X.
Proof.
  intros H%in_magnitude. apply (in_eq _ _ _ (in_mul _ _ _ _ H H)).
  rewrite <- Rabs_mult. apply Rabs_pos_eq, Rle_0_sqr.
Qed.

Definition square_root (X : interval) :=
  if bounded X then span (root (lo X)) (root (hi X)) else whole.

Lemma in_square_root x X : x ∈ X -> R_sqrt.sqrt x ∈ square_root X.
Proof.
  intros H. unfold square_root. destruct (bounded X) eqn:E; [|apply in_whole].
  destruct (bounded_ends _ _ H E) as (L & U & I).
  eapply in_span; [now apply in_root .. | split; now apply sqrt_le_1_alt].
Qed.

Definition two_to (k : Z) : interval :=
  if (k <? -1074)%Z then Ends 0 (power (-1074))
  else if (1023 <? k)%Z then Ends (power 1023) infinity
  else point (power k).

Lemma in_two_to k : pow2 k ∈ two_to k.
Proof.
  unfold two_to. case Z.ltb_spec; [|case Z.ltb_spec]; intros.
  - split; intros _; cbn [lo hi]; rewrite ?val_zero, ?val_power by lia;
      [apply bpow_ge_0 | apply bpow_le; lia].
  - split; [intros _; cbn [lo] | easy]. rewrite val_power by lia. apply bpow_le. lia.
  - rewrite <- val_power by lia. apply in_point.
Qed.

Definition one := point 1.

Lemma in_one : 1 ∈ one.
Proof. exact (in_two_to 0). Qed.

Global Opaque whole zero one neg add sub mul div square square_root magnitude ball meet hull
  at_most at_least two_to le lt nonzero is_zero is_empty.

#[export] Hint Resolve in_whole in_zero in_one in_point in_neg in_add in_sub in_mul in_div in_square
  in_square_root in_magnitude in_meet in_two_to : interval.

(** Proves [e ∈ E] when the interval expression [E] mirrors [e]. *)
Ltac enclose := solve [auto 12 with interval nocore].
