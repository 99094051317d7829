"""Runs roundoff, roundoff-verify --coq and coqc, as a user would."""
import json
import math
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
KERNELS = HERE.parents[1] / "benchmarks/kernels"
BUILD = Path(os.environ.get("ROUNDOFF_BUILD", HERE.parents[1] / "build"))

# The classical reals, and the primitive integers and floats with their specifications.
STANDARD_AXIOMS = re.compile(
    r"Coq\.(Reals\.ClassicalDedekindReals|Logic\.(Classical_Prop|FunctionalExtensionality)"
    r"|Floats\.(PrimFloat|FloatAxioms)|Numbers\.Cyclic\.Int63\.(PrimInt63|Uint63))\.\w+")

MEASURES = ("abs_error", "rel_error", "ulp_error")
BOUND = r"<= Q2R (0x[0-9a-f.]+p[+-]\d+)"


def run(*command):
    return subprocess.run([str(word) for word in command], capture_output=True, text=True, timeout=600)


class CoqTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def export(self, source, *options, flags=()):
        """The text of each Coq file. The report and the verifier's outcome are kept."""
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        found = run(BUILD / "bin/roundoff", "--format=json", f"--certificates={folder}", *options, source,
                    "--", *flags)
        self.outputs = {each["name"]: each["outputs"] for each in json.loads(found.stdout)["functions"]}
        self.verifier = run(BUILD / "bin/roundoff-verify", f"--coq={folder}", *folder.rglob("*.roundoff.json"))
        return {file.stem: file.read_text() for file in folder.glob("*.v")}

    def covered(self, source, *options, flags=()):
        """All of a source's theorems in one text, which spares loading Coq's libraries for each."""
        files = self.export(source, *options, flags=flags)
        self.assertEqual(self.verifier.returncode, 0, self.verifier.stderr)
        self.assertEqual(files.keys(), self.outputs.keys())
        for name, text in files.items():
            reported = [output[measure] for output in self.outputs[name] for measure in MEASURES]
            self.assertEqual([float.fromhex(bound) for bound in re.findall(BOUND, text)],
                             [bound for bound in reported if bound is not None])
        return "".join(files.values())

    def coq(self, text):
        (self.folder / "Proofs.v").write_text(text)
        return run(os.environ.get("COQC", "coqc"), "-Q", BUILD / "coq", "Roundoff", self.folder / "Proofs.v")

    def accept(self, text):
        outcome = self.coq(text)
        self.assertEqual((outcome.returncode, outcome.stderr[:2000]), (0, ""))
        return outcome.stdout

    def reject(self, text, old, new):
        """With this change, the file is well formed and the checker answers `false`."""
        self.assertIn(old, text)
        outcome = self.coq(text.replace(old, new))
        self.assertNotEqual(outcome.returncode, 0)
        self.assertRegex(outcome.stderr, r'has type\s+"true = true"')

    def reject_below(self, text, witness):
        self.assertGreater(witness, 0)
        self.reject(text, re.search(r"<= Q2R \S+", text)[0], f"<= Q2R {math.nextafter(witness, 0).hex()}.")


class Accepted(CoqTest):
    def test_every_operation_and_format(self):
        self.accept(self.covered(HERE / "Inputs/covered.c"))

    def test_branches(self):
        self.accept(self.covered(HERE / "Inputs/branches.c") + self.covered(KERNELS / "paper/cav10.c"))

    def test_library_calls(self):
        text = self.covered(HERE / "Inputs/calls.c")
        self.assertIn("""Theorem softplus_error : forall c,
  accurate c Exp binary64 2 ->
  accurate c Log binary64 2 ->
  forall x, admitted softplus_program x ->""", text)
        self.accept(text)

    def test_relative_and_ulp_budgets(self):
        text = self.covered(HERE / "Inputs/budgets.c")
        self.assertIn("\n    * Rabs (ideal decades_program x).", text)
        self.assertIn("\n    * ulp_of binary64 (ideal throughZero_program x).", text)
        self.accept(text)

    def test_relations_between_values(self):
        text = self.covered(HERE / "Inputs/relations.c")
        self.assertEqual(len(re.findall(r"Domains \w+ true", text)), 2)
        self.accept(text)

    def test_a_file_of_an_earlier_release(self):
        self.accept((HERE / "Inputs/Released.v").read_text())

    def test_paper_programs_in_both_input_models(self):
        for inputs, names in {"exact": ["doppler1", "floudas4_7"], "rounded": ["carbonGas", "floudas3_4"]}.items():
            self.accept("".join(self.covered(KERNELS / f"paper/{name}.c", f"--inputs={inputs}") for name in names))

    def test_the_statement_reads_like_the_source(self):
        text = self.covered(KERNELS / "paper/doppler1.c", flags=["-ffp-contract=off"])
        self.assertIn("""Definition doppler1_program : program :=
  input u : Exact binary64 in [-100, 100];
  input v : Exact binary64 in [20, 20000];
  input T : Exact binary64 in [-30, 50];
  local t1 : binary64 := 331.4 + 0.6 * T;
  local t2 : binary64 := t1 + u;
  output binary64 := -t1 * v / (t2 * t2).
""", text)
        self.assertIn("""Theorem doppler1_error : forall x, admitted doppler1_program x ->
  safe doppler1_program x /\\
  Rabs (machine doppler1_program x - ideal doppler1_program x) <= Q2R 0x1.""", text)

    def test_a_statement_shows_what_may_be_fused(self):
        files = self.export(HERE / "Inputs/covered.c")
        self.assertIn("output binary64 := x *? 0.1 + x *? x.", files["gain"])
        self.assertIn("forall c x, admitted gain_program x ->\n  safe_with c gain_program x", files["gain"])
        self.assertIn("output binary64 := fma x x (-0.1).", files["fused"])

    def test_the_meanings_are_those_of_ieee_754(self):
        self.accept((HERE / "Meaning.v").read_text())

    def test_only_standard_axioms(self):
        text = self.covered(KERNELS / "paper/logexp.c")
        text += "From Roundoff Require LoopChecker.\nDefinition both := (logexp_error, LoopChecker.check_loop_sound).\n"
        listed = self.accept(f"{text}Print Assumptions both.\n")
        self.assertTrue(listed.startswith("Axioms:\n"))
        names = re.findall(r"^\S+", listed, re.MULTILINE)[1:]
        located = self.accept(text + "".join(f"About {name}.\n" for name in names))
        paths = re.findall(r"Expands to:\s+Constant\s+(\S+)", located)
        self.assertEqual(len(paths), len(names))
        self.assertEqual([path for path in paths if not STANDARD_AXIOMS.fullmatch(path)], [])


class SumsOfSquares(CoqTest):
    def test_leaves(self):
        texts = [self.covered(KERNELS / f"paper/{name}.c", "--method=sdp", "--inputs=rounded")
                 for name in ("rigidBody1", "floudas4_7", "verhulst")]
        for text in texts:
            self.assertIn("SosLeaf", text)
        self.accept("".join(texts))

    def test_a_changed_factor(self):
        text = self.covered(KERNELS / "paper/rigidBody1.c", "--method=sdp", "--inputs=rounded")
        self.reject(text, "%nat (-", "%nat (")


class Loops(CoqTest):
    def test_filters_of_many_shapes(self):
        text = self.covered(HERE / "Inputs/loops.c")
        self.assertIn("""Definition smooth_loop : loop :=
  read x : Exact binary32 in [-100, 100]; (* x[*] *)
  state level : binary32 := 0;
  next level : binary32 := level + 0.1 *? (x - level);
  output binary32 := level.
""", text)
        self.assertIn("""Theorem smooth_error : forall c x n, always_admitted smooth_loop x ->
  safe_after n c smooth_loop x /\\
  Rabs (machine_after n c smooth_loop x - ideal_after n smooth_loop x) <= Q2R 0x1.""", text)
        self.assertIn("(forall t, accurate (c t) Tanh binary64", text)
        self.assertIn("Halves", text)
        self.accept(text)

    def test_a_bound_below_a_witness(self):
        files = self.export(HERE / "Inputs/loops.c", "--witness")
        for name in "smooth", "transposed":
            output, = self.outputs[name]
            self.assertGreater(output["witness"]["error"], output["abs_error"] / 16)
            self.reject_below(files[name], output["witness"]["error"])

    def test_extents_that_are_no_invariant(self):
        text = re.sub(r"<= Q2R \S+", "<= Q2R 1e300.", self.export(HERE / "Inputs/loops.c")["smooth"])
        self.reject(text, "0.1", "2.1")
        self.reject(text.replace("Const (0)", "Const (200)"), ":= 0;", ":= 200;")
        self.reject(text, re.search(r"\(Ends \S+ \S+\)\]", text)[0], "(Ends 0 0)]")
        self.reject(text, "(x - level)", "(x + level)")

    def test_each_refusal_has_its_name(self):
        self.assertEqual(self.export(HERE / "Inputs/uncovered-loops.c"), {})
        reasons = {"counted": "bounds that rest on a count of the trips", "tuned": "invariants by regions",
                   "switched": "invariants with ellipsoids or cases", "gated": "branches that go either way",
                   "nested": "nested loops", "twice": "several loops", "stopped": "early exits",
                   "converged": "loops that a floating value may end", "overlapping": "loops whose trips may share",
                   "relative": "relative and ULP bounds of loops", "constrained": "preconditions"}
        self.assertEqual(reasons.keys(), self.outputs.keys())
        for name, reason in reasons.items():
            self.assertIn(f"'{name}': Coq does not cover {reason}", self.verifier.stderr)

    def test_a_product_that_may_fuse_across_trips(self):
        self.assertNotIn("smooth", self.export(HERE / "Inputs/loops.c", flags=["-ffp-contract=fast"]))
        self.assertIn("'smooth': Coq does not cover carried values under -ffp-contract=fast", self.verifier.stderr)


class Rejected(CoqTest):
    def test_a_bound_below_a_witness(self):
        for method in ("auto", "sdp"):
            text = self.covered(KERNELS / "paper/rigidBody1.c", "--witness", f"--method={method}")
            witness = self.outputs["rigidBody1"][0]["witness"]["error"]
            self.assertGreater(witness, 1e-13)
            self.reject_below(text, witness)

    def test_a_bound_that_only_the_unfused_code_meets(self):
        # Unfused, the result is 0. Fused, it is the product's rounding error, which is 2^-54 at x = 1 + 2^-27.
        text = self.export(HERE / "Inputs/covered.c")["residue"]
        self.reject(text, re.search(r"<= Q2R \S+", text)[0], "<= Q2R 0x0.fp-54.")

    def test_a_bound_below_a_wrong_turn(self):
        text = self.export(HERE / "Inputs/branches.c", "--witness")["wrongTurn"]
        self.assertGreater(self.outputs["wrongTurn"][0]["witness"]["error"], 2.99)
        self.reject(text, re.search(r"<= Q2R \S+", text)[0], "<= Q2R 2.99.")

    def test_a_guard_that_lets_a_zero_through(self):
        text = self.export(HERE / "Inputs/branches.c")["sharedInArm"]
        self.reject(re.sub(r"<= Q2R \S+", "<= Q2R 1e300.", text), "0.5", "0")

    def test_a_bound_below_the_witness_of_a_call(self):
        text = self.export(HERE / "Inputs/calls.c", "--witness")["softplus"]
        self.reject_below(text, self.outputs["softplus"][0]["witness"]["error"])

    def test_a_call_whose_accuracy_is_not_assumed(self):
        text = self.export(HERE / "Inputs/calls.c")["softplus"]
        self.reject(text.replace("accurate c Log binary64 2 ->", ""), "; (Log, binary64, 2)", "")

    def test_a_relative_or_ulp_bound_below_a_witness(self):
        files = self.export(HERE / "Inputs/budgets.c", "--witness")
        for name, measure in ("decades", "rel_error"), ("throughZero", "ulp_error"):
            output, = self.outputs[name]
            below = math.nextafter(output["witness"][measure], 0)
            self.assertGreater(below, output[measure] / 8)
            self.reject(files[name], re.findall(BOUND, files[name])[-1], below.hex())

    def test_a_bound_below_the_witness_of_related_values(self):
        text = self.export(HERE / "Inputs/relations.c", "--witness")["share"]
        self.reject_below(text, self.outputs["share"][0]["witness"]["error"])

    def test_a_certificate_that_hides_a_choice(self):
        self.reject(self.export(HERE / "Inputs/covered.c")["gain"], "MayRound", "Rounds")

    def test_a_certificate_for_another_program(self):
        text = self.export(HERE / "Inputs/covered.c")["gain"]
        self.reject(text, "x *? 0.1 + x *? x", "x *? 0.1 - x *? x")
        self.reject(text, "Exact", "Rounded")

    def test_overflow(self):
        text = self.export(HERE / "Inputs/covered.c")["huge"]
        text = re.sub(r"<= Q2R \S+", "<= Q2R 1e300.", text)
        self.reject(text, re.search(r"in \[0, \S+\]", text)[0], "in [0, 1.9e19]")


class Refused(CoqTest):
    def test_each_gets_its_message_and_no_file(self):
        self.assertEqual(list(self.export(HERE / "Inputs/uncovered.c")), ["neighbour"])
        self.assertEqual(self.verifier.returncode, 1)
        for name, reason in {"seam": "arms that cancel at a wrong turn", "library": "the call to erf",
                             "sensor": "the uncertainty of 'x'", "counted": "integers",
                             "recovered": "error-free transformations", "partly": "the call to cbrt"}.items():
            self.assertRegex(self.verifier.stderr, f"'{name}'.*Coq does not cover {reason}\n")

    def test_directed_rounding(self):
        self.assertEqual(self.export(KERNELS / "paper/verhulst.c", flags=["-frounding-math"]), {})
        self.assertIn("Coq does not cover directed rounding", self.verifier.stderr)

    def test_the_table_of_rules_names_real_tests_and_lemmas(self):
        root = HERE.parents[1]
        page = (root / "docs/coq.md").read_text().split("| Rule | Test | Coq lemma |")[1].split("\n\n")[0]
        rows = [line.split(" | ") for line in page.splitlines()[2:]]
        self.assertGreater(len(rows), 40)
        units = "".join(file.read_text() for file in root.glob("test/unit/*/*.cpp"))
        tests = {name for case in re.findall(r"TEST\w*\((\w+),\s+(\w+)", units) for name in (case[0], ".".join(case))}
        lemmas = {f"{file.stem}.{name}" for file in root.glob("coq/*/*.v")
                  for name in re.findall(r"(?:Lemma|Theorem) (\w+)", file.read_text())}
        for _, tested, proved in rows:
            self.assertEqual(set(re.findall("`(.*?)`", tested)) - tests, set())
            self.assertEqual(set(re.findall("`(.*?)`", proved)) - lemmas, set())


if __name__ == "__main__":
    unittest.main()
