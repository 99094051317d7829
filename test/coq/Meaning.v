(** The definitions of [Program] and [Loop] are trusted, so here they meet known values. *)

From Coq Require Import Qreals Lra.
From Roundoff Require Import Rational Calls LoopChecker.
Import LoopSyntax.

Ltac round_exactly :=
  cbv -[rounded Q2R Rplus Rmult binary32 binary64];
  repeat rewrite <- ?round_rational_real, <- ?Q2R_plus, <- ?Q2R_mult;
  apply Qeq_eqR; vm_compute; reflexivity.

Example one_tenth_and_two x : machine (output binary64 := 0.1 + 0.2) x = Q2R 0x1.3333333333334p-2.
Proof. round_exactly. Qed.

Example ideal_is_as_spelled x : ideal (output binary64 := 0.1 + 0.2) x = Q2R 0.3.
Proof. cbv. lra. Qed.

Example ties_go_to_even x : machine (output binary32 := 16777216 + 1) x = Q2R 16777216.
Proof. round_exactly. Qed.

Example underflow_is_gradual x : machine (output binary32 := 0x3p-149 * 0.5) x = Q2R 0x1p-148.
Proof. round_exactly. Qed.

Example a_cast_rounds_twice x : machine (output binary64 := from binary32 0.1) x = Q2R 0x1.99999ap-4.
Proof. round_exactly. Qed.

Example fma_rounds_once x : machine (output binary32 := fma 4097 4097 (-16785408)) x = Q2R 1.
Proof. round_exactly. Qed.

Example contraction_is_a_choice x (p := output binary32 := 4097 *? 4097 + -16785408) :
  machine p x = Q2R 0 /\ machine_with (Choices (fun _ => true) (returns strict)) p x = Q2R 1.
Proof. split; round_exactly. Qed.

Example each_site_chooses_for_itself x (second_fuses := Choices (fun s => (hd 1 s =? 2)%positive) (returns strict)) :
  machine_with second_fuses (output binary32 := -4097 *? 4097 + 4097 *? 4097) x = Q2R 1.
Proof. round_exactly. Qed.

Ltac decide_tests := repeat first [destruct Rlt_dec | destruct Rle_dec | destruct Req_EM_T]; try lra.

Example a_select_takes_the_arm_that_c_takes x :
  ideal (output binary64 := (1 < 2) && (! (3 <= 2)) ? fmin 4 5 : fmax 6 7) x = 4.
Proof. cbv -[Rlt_dec Rle_dec Req_EM_T Rlt Rle]. decide_tests. Qed.

Example only_the_arm_that_is_taken_counts x : snd (execute reals (output binary64 := 1 < 2 ? 3 : 1 / 0) x).
Proof. cbv -[Rlt_dec Req_EM_T Rlt]. decide_tests. Qed.

Example a_call_is_its_function_over_the_reals x : ideal (output binary64 := call Log 2 (call Exp 2 3)) x = Q2R 3.
Proof. apply ln_exp. Qed.

Example a_correctly_rounded_library_is_accurate g f : accurate strict g f 0.5.
Proof. intros s y. apply rounding_is_close. cbv -[Rle]. lra. Qed.

Example preconditions_are_over_the_reals x :
  admitted (input a : Rounded binary64 in [0, 2]; assume a * a < 2; output binary64 := a) x <->
  0 <= x 1%positive <= 2 /\ x 1%positive * x 1%positive < 2.
Proof. cbv -[Rle Rlt]. split; intros; repeat split; lra. Qed.

Example division_by_zero_is_unsafe x : ~ safe (output binary64 := 1 / 0) x.
Proof. intros [(_ & _ & _ & H) _]. apply H. cbv. lra. Qed.

(** * Loops *)

Ltac compute_trips := cbv -[Rle Rlt Rplus Rmult Rminus Rdiv Rinv IZR]; lra.

Definition fibonacci : loop :=
  state a : binary64 := 0; state b : binary64 := 1;
  next a : binary64 := b; next b : binary64 := a + b;
  output binary64 := a.

Example no_trip_leaves_the_first_state x : ideal_after 0 fibonacci x = 0.
Proof. compute_trips. Qed.

Example states_change_together x : ideal_after 6 fibonacci x = 8.
Proof. compute_trips. Qed.

Definition weighted_sum : loop :=
  input k : Rounded binary64 in [1, 2]; read v : Rounded binary64 in [3, 4];
  state s : binary64 := k; next s : binary64 := s + k * v;
  output binary64 := s.

Example only_a_read_is_new_in_each_trip x (k := x 0%nat 1%positive) :
  ideal_after 2 weighted_sum x = k + k * x 0%nat 2%positive + k * x 1%nat 2%positive.
Proof. reflexivity. Qed.

Example each_read_lies_in_its_range x :
  always_admitted weighted_sum x <-> forall t, 1 <= x 0%nat 1%positive <= 2 /\ 3 <= x t 2%positive <= 4.
Proof. cbv -[Rle]. split; intros H t; specialize (H t); repeat split; lra. Qed.

Example each_trip_rounds x :
  machine_after 2 (fun _ => strict) (state s : binary32 := 16777216; next s : binary32 := s + 1; output binary32 := s) x
  = Q2R 16777216.
Proof. round_exactly. Qed.

Example each_trip_chooses_for_itself x (second_fuses := fun t => Choices (fun _ => Nat.eqb t 1) (returns strict)) :
  machine_after 3 second_fuses
    (state s : binary32 := 0; next s : binary32 := s + (4097 *? 4097 + -16785408); output binary32 := s) x = Q2R 1.
Proof. round_exactly. Qed.

Example a_fault_in_an_earlier_trip_is_unsafe c x :
  ~ safe_after 5 c (state s : binary64 := 1; state q : binary64 := 0;
                    next s : binary64 := s - 1; next q : binary64 := 1 / s; output binary64 := s) x.
Proof. intros H. destruct (H 1%nat) as [(_ & (_ & _ & _ & D) & _) _]; [repeat constructor|]. apply D. compute_trips. Qed.
