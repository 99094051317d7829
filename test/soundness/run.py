#!/usr/bin/env python3
"""Analyses C and C++, compiles it for real, and has `soundness` hold the results against the claims."""
import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path

from adapters import adapters
from batches import (Batch, claims_batch, clang_batch, fast_batch, flush_batch, gcc_batch, half_batch,
                     intrinsic_batches, kernel_batches, new_half_batch, words_batch)
from prelude import widen

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
# One analysis serves the older Clangs. The newest has laws of its own.
OLDER_CLANGS, NEWEST_CLANG = ["clang-14", "clang-19"], "clang-22"
# How a batch is made, and the default numbers of programs in all and in each file.
RANDOM = {"random": (clang_batch, 700, 100), "gcc": (gcc_batch, 420, 28), "words": (words_batch, 240, 40),
          "claims": (claims_batch, 60, 15), "flush": (flush_batch, 60, 15), "halves": (half_batch, 110, 10),
          "new-halves": (new_half_batch, 50, 10), "fast": (fast_batch, 484, 44)}


def run(*command: object, accept: tuple[int, ...] = (0,)) -> str:
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, errors="replace")
    if result.returncode not in accept:
        raise RuntimeError(f"exit {result.returncode} from {' '.join(result.args)}\n{result.stderr[-3000:]}")
    return result.stdout


def build(compiler: str, source: Path, flags: list[str]) -> str:
    """Returns the build as `soundness` takes it."""
    named = " ".join([compiler, *flags])
    emulator = "qemu-aarch64:" if "aarch64" in named else "qemu-arm:" if "arm-none-eabi" in named else ""
    is_emulated, is_gcc = bool(emulator), "clang" not in compiler
    product = source.with_name("".join([source.stem, "-", Path(compiler).name, *(f for f in flags if f[1] in "Om")]))
    # GCC folds library calls even at -O0.
    switches = {"SERVE": is_emulated, "REWRITES": is_gcc or "-O0" not in flags, "DIRECTED": "-frounding-math" in flags}
    command = [compiler, "-w", f"-I{ROOT}/include", f"-I{HERE}/Inputs", *flags,
               *(f"-D{name}={int(value)}" for name, value in switches.items()), source]
    if emulator == "qemu-arm:":
        # Without an operating system, it reads and writes by semihosting.
        run(*command, "-c", "-o", f"{product}.o")
        run("arm-none-eabi-gcc", *(flag for flag in flags if flag.startswith("-m")), "--specs=rdimon.specs",
            "-Wl,-u,__gnu_d2h_ieee,--defsym=__aeabi_d2h=__gnu_d2h_ieee", f"{product}.o", "-o", product, "-lm")
    elif not is_emulated and {"-Ofast", "-ffast-math"} & set(flags):
        # Linked with these flags, it would make the whole of `soundness` flush subnormals.
        run(*command, "-c", "-fPIC", "-o", f"{product}.o")
        run(compiler, "-shared", f"{product}.o", "-o", product, "-lm")
    else:
        run(*command, *(["-static"] if is_emulated else ["-shared", "-fPIC"]), "-o", product, "-lm",
            *(["-fno-access-control", "-lstdc++"] if source.suffix == ".cpp" else []))
    return f"{emulator}{product}"


class Tester:
    def __init__(self, programs: Path, roundoff: Path | None, clang: str) -> None:
        self.programs, self.roundoff, self.clang = programs, roundoff or programs / "roundoff", clang
        features = Path("/proc/cpuinfo").read_text().split()
        self.lacking = {f"-m{feature}" for feature in ("fma", "avx2", "f16c") if feature not in features}

    def analyse(self, batch: Batch, source: Path, flags: list[str]) -> Path:
        """Returns the sidecar."""
        folder = source.parent
        if batch.compiler:
            command = [batch.compiler, "-w", f"-I{ROOT}/include", *flags, "-c", source.name]
            entry = {"directory": str(folder), "file": source.name, "arguments": command}
            (folder / "compile_commands.json").write_text(json.dumps([entry]))
        run(self.roundoff, "--format=json", f"--certificates={folder}", *batch.options,
            *(["-p", folder] if batch.compiler else [source, "--", "-w", *flags]), accept=(0, 1))
        return next(folder.rglob("*.roundoff.json"))

    def builds(self, batch: Batch, source: Path, flags: list[str]) -> list[str]:
        if batch.compiler:
            return [build(batch.compiler, source, flags)]
        if batch.each_clang:
            return [build(each, source, flags) for each in OLDER_CLANGS if shutil.which(each)]
        targets = [[]] if "-mfma" in self.lacking else [[], ["-mfma"]]
        return [build(self.clang, source, [level, *target, *flags]) for level in ("-O0", "-O2") for target in targets]

    def test(self, batch: Batch, folder: Path) -> Counter[str]:
        if batch.is_complete and self.lacking & set(batch.flags):
            return Counter(skipped=1)
        batch.compiler = batch.compiler and batch.compiler.replace("CLANG", self.clang)
        source = folder / batch.name
        folder.mkdir(parents=True, exist_ok=True)
        source.write_text(batch.source)
        language = ["-std=gnu++17"] if source.suffix == ".cpp" else []
        flags = [*language, *(flag for flag in batch.flags if flag not in self.lacking)]
        sidecar = self.analyse(batch, source, flags)
        functions = json.loads(sidecar.read_text())["functions"]
        adapted, oracle = source.with_stem("build"), source.with_stem("oracle")
        adapted.write_text(batch.source + adapters(batch.source, functions))
        if batch.oracle:
            known = [function for function in functions if function["name"] in batch.oracle]
            oracle.write_text(widen(batch.source + adapters(batch.source, known)))
        *faults, tally = run(self.programs / "soundness", "compiled", batch.points, sidecar,
                             build(self.clang, oracle, language) if batch.oracle else "-",
                             *self.builds(batch, adapted, flags), accept=(0, 1)).splitlines()
        missing = [each for each in functions if batch.is_complete and each["status"] != "bounded"]
        faults += [f"FAULT {each['name']} is {each['status']}: {each.get('reason')}" for each in missing]
        for line in faults:
            print(f"{batch.name} [{' '.join([*batch.options, batch.compiler or self.clang, *flags])}] {line}")
        counts = Counter({name: int(count) for name, count in (word.split("=") for word in tally.split()[1:])})
        if batch.each_clang and shutil.which(NEWEST_CLANG):
            again = self.test(replace(batch, compiler=NEWEST_CLANG, each_clang=False), folder / NEWEST_CLANG)
            counts += Counter({name: again[name] for name in ("faults", "results", "pointwise")})
        return counts + Counter(function["status"] for function in functions) + Counter(
            programs=len(functions), faults=len(missing))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["kernels", "intrinsics", *RANDOM])
    parser.add_argument("--bin", type=Path, default=ROOT / "build/bin", help="holds roundoff and soundness")
    parser.add_argument("--roundoff", type=Path, help="another roundoff, as one for another Clang")
    parser.add_argument("--step", type=int, default=1, help="try only one intrinsic in so many for each command")
    parser.add_argument("--compiler", default="clang", help="which Clang")
    parser.add_argument("--first", type=int, default=0, help="the first random program's seed")
    parser.add_argument("--count", type=int, help="how many random programs")
    parser.add_argument("--batch", type=int, help="random programs in each file")
    parser.add_argument("--keep", type=Path, help="leave sources, sidecars and builds in this folder")
    arguments = parser.parse_args()

    tester = Tester(arguments.bin, arguments.roundoff, arguments.compiler)
    total, start = Counter[str](), time.monotonic()
    batches = kernel_batches() if arguments.what == "kernels" else intrinsic_batches(arguments.first, arguments.step)
    if arguments.what in RANDOM:
        make, count, size = RANDOM[arguments.what]
        end, size = arguments.first + (arguments.count or count), arguments.batch or size
        batches = (make(seed // size, range(seed, min(seed + size, end))) for seed in range(arguments.first, end, size))
    for batch in batches:
        with tempfile.TemporaryDirectory() as folder:
            try:
                counts = tester.test(batch, Path(arguments.keep or folder, batch.name).resolve())
            except RuntimeError as error:
                print(f"{batch.name} FAULT {error}")
                counts = Counter(faults=1)
        total += counts
        total["faults"] += not (counts["results"] or counts["faults"] or counts["skipped"])
        print(f"{batch.name}: {total['programs']} programs so far, {total['faults']} faults", flush=True)
    print(", ".join(f"{count} {name}" for name, count in sorted(total.items())))
    print(f"{time.monotonic() - start:.0f} s, of which {sum(os.times()[:4]):.0f} s on a core")
    return 1 if total["faults"] else 0


if __name__ == "__main__":
    sys.exit(main())
