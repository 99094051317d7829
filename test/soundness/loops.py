#!/usr/bin/env python3
"""Analyses random loops of any length, compiles them for real, and drives them for a million steps."""
import argparse
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from run import HERE, ROOT, run
from systems import MILLION, PRELUDE, WIDER, System

# Batches take these in turn.
COMMANDS = ["clang -O2 -ffp-contract=off", "gcc -O3 -mfma", "clang -O2 -mfma -ffp-contract=fast",
            "gcc -O2 -mfma -ffp-contract=off", "clang -O3 -mfma", "gcc -O2 -mfma -funroll-loops", "clang -O0"]
FAST_COMMANDS = ["gcc -Ofast -mfma -funroll-loops", "clang -O3 -ffast-math -mfma", "gcc -O2 -ffast-math",
                 "clang -O3 -ffast-math"]
PORTS = "#define READ(port) port\n#define WRITE(port, value) port = value\n"
# The reference has rounding errors of its own.
SLACK = 1 + 1e-6

Json = dict[str, Any]


class Seen(NamedTuple):
    error: float
    least: float
    largest: float


def sequence(values: str | list[Any], length: int) -> list[str]:
    """Writes out an input of a witness, whose last value goes on."""
    items = [values] if isinstance(values, str) else values
    stretches = [(each, 1) if isinstance(each, str) else each for each in items]
    written = [value for value, times in stretches for _ in range(times)]
    return (written + written[-1:] * length)[:length]


class Batch:
    def __init__(self, systems: list[System], command: list[str], folder: Path, driver: Path) -> None:
        self.systems, self.command, self.folder, self.driver = systems, command, folder, driver
        self.tally: Counter[str] = Counter()
        self.ratios: list[float] = []

    def analyse(self, programs: Path) -> list[Json]:
        (self.folder / "systems.c").write_text(PRELUDE + PORTS + "".join(s.source(s.real) for s in self.systems))
        entry = {"directory": str(self.folder), "file": "systems.c",
                 "arguments": [*self.command, "-w", f"-I{ROOT}/include", "-c", "systems.c"]}
        (self.folder / "compile_commands.json").write_text(json.dumps([entry]))
        run(programs / "roundoff", "--witness", f"--certificates={self.folder}", "-p", self.folder, accept=(0, 1))
        sidecar = next(self.folder.rglob("*.roundoff.json"))
        run(programs / "roundoff-verify", sidecar)
        return list(json.loads(sidecar.read_text())["functions"])

    def compile(self, name: str, command: list[str], is_wide: bool) -> None:
        text = PRELUDE + '#include "driven.h"\n'
        for system in self.systems:
            real = WIDER[system.real] if is_wide else system.real
            text += system.source(real).replace("extern volatile", "static volatile")
            text += f"ADAPT({system.name}, {real.name}, {int(system.style == 'return')})\n"
        (self.folder / f"{name}.c").write_text(text)
        run(*command, "-w", "-c", "-fPIC", f"-I{ROOT}/include", f"-I{HERE}/Inputs", self.folder / f"{name}.c",
            "-o", self.folder / f"{name}.o")
        # Linked with fast math, it would make the reference flush subnormals too.
        run(command[0], "-shared", self.folder / f"{name}.o", "-o", self.folder / f"{name}.so", "-lm")

    def drive(self, system: System, script: list[str] | None = None) -> Seen:
        words = [self.driver, self.folder / "build.so", self.folder / "reference.so", system.name,
                 "int" if system.is_integer else system.real.name, *system.inputs, *system.gains,
                 "-" if script else system.most_trips or MILLION]
        *values, steps = subprocess.run(list(map(str, words)), input=" ".join(script or []), text=True,
                                        capture_output=True, check=True).stdout.split()
        self.tally["steps"] += int(steps)
        error, least, largest = map(float.fromhex, values)
        return Seen(error, least, largest)

    def replay(self, system: System, witness: Json | None) -> Seen | None:
        """Runs a witness as the manual says, if each of its trips reads one sample."""
        sample = f"sensor_{system.name}" if system.style == "volatile" else "in[*]"
        if not witness or "trips" not in witness or not set(witness["inputs"]) <= {"n", "gain", sample}:
            return None
        inputs = witness["inputs"]
        length = int(inputs.get("n", witness["trips"][0]))
        # A trip then stands for several iterations, of which only one uses its sample.
        if not 0 < length <= MILLION or "i %" in system.step:
            return None
        self.tally["witnesses replayed"] += 1
        gain = inputs.get("gain", str(system.gains[0]))
        return self.drive(system, [gain, *sequence(inputs.get(sample, "0"), length)])

    def faults(self, system: System, function: Json) -> Iterator[str]:
        self.tally[("unstable and " if system.is_unstable else "") + function["status"]] += 1
        if "internal error" in function.get("reason", "") or function["status"] == "invalid":
            yield function["reason"]
        outputs = [output for output in function["outputs"] if output["abs_error"] is not None and
                   (output["name"] == "return") == (system.style == "return")]
        if outputs and system.is_unstable:
            yield "is unstable, but has a bound"
        if not outputs or system.is_unstable:
            return
        output, seen = outputs[0], self.drive(system)
        bound, (low, high) = max(each["abs_error"] for each in outputs), output["range"]
        is_exact = "-ffp-contract=off" in self.command or not {"-mfma", "-Ofast", "-ffast-math"} & set(self.command)
        if shown := self.replay(system, output["witness"]):
            if is_exact and shown.error * SLACK < output["witness"]["error"]:
                yield f"errs by {shown.error} at a witness that claims {output['witness']['error']}"
            seen = seen._replace(error=max(seen.error, shown.error))
        if seen.error > bound * SLACK:
            yield f"errs by {seen.error}, over its bound of {bound}"
        if len(outputs) == 1 and not low <= seen.least <= seen.largest <= high:
            yield f"reaches [{seen.least}, {seen.largest}], outside its range of {output['range']}"
        yield from self.false_assertions(system, function, seen, is_exact)
        if seen.error > 0:
            self.ratios.append(bound / seen.error)
            function["ratio"] = self.ratios[-1]

    def false_assertions(self, system: System, function: Json, seen: Seen, is_exact: bool) -> Iterator[str]:
        limit = system.limit or math.inf
        for claim in function["assertions"]:
            self.tally[f"assertions {claim['status']}"] += 1
            if claim["status"] == "proved" and seen.largest > limit:
                yield f"reaches {seen.largest}, although its assertion is proved"
            shown = self.replay(system, claim["witness"])
            if is_exact and shown and not claim["witness"].get("fused") and shown.largest <= limit:
                yield "keeps its assertion at a counterexample"

    def test(self, programs: Path, verbose: bool) -> None:
        functions = {function["name"]: function for function in self.analyse(programs)}
        self.compile("build", self.command, is_wide=False)
        self.compile("reference", ["gcc", "-O1"], is_wide=True)
        for system in self.systems:
            function = functions[system.name]
            for fault in self.faults(system, function):
                self.tally["faults"] += 1
                print(f"FAULT [{' '.join(self.command)}] {system.name} {fault}\n{system.source(system.real)}")
            if verbose:
                print(system.name, function["status"], f"{function.get('ratio', math.nan):.3g}", system.style,
                      system.step[:100], function.get("reason", ""), flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, default=ROOT / "build/bin", help="holds roundoff and roundoff-verify")
    parser.add_argument("--first", type=int, default=0, help="the first system's seed")
    parser.add_argument("--count", type=int, default=18, help="how many systems")
    parser.add_argument("--batch", type=int, default=6, help="systems in each file")
    parser.add_argument("--fast", action="store_true", help="build with fast math, under which many are refused")
    parser.add_argument("--keep", type=Path, help="leave sources, sidecars and builds in this folder")
    parser.add_argument("--verbose", action="store_true", help="print each bound over the largest error seen")
    arguments = parser.parse_args()

    has_fma = "fma" in Path("/proc/cpuinfo").read_text().split()
    total, ratios, end = Counter[str](), [], arguments.first + arguments.count
    commands, share_bounded = (FAST_COMMANDS, 0.25) if arguments.fast else (COMMANDS, 0.5)
    with tempfile.TemporaryDirectory() as scratch:
        driver = Path(scratch, "drive")
        run("gcc", "-O2", HERE / "Inputs/drive.c", "-o", driver, "-ldl", "-lm")
        for first in range(arguments.first, end, arguments.batch):
            folder = Path(arguments.keep or scratch, f"from{first}").resolve()
            folder.mkdir(parents=True, exist_ok=True)
            words = commands[first // arguments.batch % len(commands)].split()
            batch = Batch([System(seed) for seed in range(first, min(first + arguments.batch, end))],
                          [word for word in words if has_fma or word != "-mfma"], folder, driver)
            batch.test(arguments.bin, arguments.verbose)
            total += batch.tally
            ratios += batch.ratios
    print(", ".join(f"{count} {name}" for name, count in sorted(total.items())))
    print(f"{len(ratios)} bounds are a median {statistics.median(ratios or [math.nan]):.2g} times the largest error "
          f"seen; {sum(os.times()[:4]):.0f} s on a core")
    return 1 if total["faults"] or len(ratios) < share_bounded * arguments.count else 0


if __name__ == "__main__":
    sys.exit(main())
