"""The sources that run.py tries, and the compilers and flags that it tries them under."""
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from claims import Approximation, Asserting, Referring
from generate import Function, random_source
from halves import half_source
from intrinsics import intrinsics_source
from rewrite import Rewritable, RewritableCalls, RewritableHeld, RewritableLanes, RewritableLoop, RewritableOffset
from tempt import Contraction, Lanes, Order
from words import WORDS_PRELUDE, FusedWords, Words

KERNELS = Path(__file__).resolve().parents[2] / "benchmarks/kernels"
# These kernels can stand in one file, and their error is the distance from their own real-number reading.
JOINED_FOLDERS = {"constrained", "edge", "idioms", "paper", "scale"}
OFF, ON, FAST = ([f"-ffp-contract={mode}"] for mode in ("off", "on", "fast"))
DIRECTED = [*OFF, "-frounding-math"]
# Batches take these in turn: whether it is C++, roundoff's options, and the compiler's flags.
CLANG_SETTINGS: list[tuple[bool, list[str], list[str]]] = [
    (False, [], OFF), (True, [], FAST), (False, [], ON), (False, [], DIRECTED),
    (True, [], OFF), (False, [], [*FAST, "-fno-math-errno"]), (False, ["--inputs=rounded"], OFF)]
CLANG_KINDS = (*[Function] * 10, Contraction, Lanes, Order)

ARM = "aarch64-linux-gnu-"
# Batches take both lists in turn. Their lengths are coprime, so that a long run has every pair.
GCC_LEVELS = ["-O2", "-O3", "-O1", "-O3", "-Os", "-O2", "-O0"]
GCC_COMMANDS = [
    "gcc -mfma",
    f"{ARM}gcc",
    "gcc",
    f"{ARM}g++ -march=armv8.3-a -fno-math-errno",
    "gcc -mavx2 -mfma -fsingle-precision-constant",
    "g++ -mavx2 -mfma -fno-math-errno -fno-trapping-math",
    f"{ARM}gcc -ffp-contract=off -fsingle-precision-constant",
    "gcc -mavx2 -mfma -ffp-contract=off",
    f"{ARM}gcc -march=armv8.3-a -ffp-contract=off",
    "gcc -mfma -frounding-math",
    f"{ARM}gcc -march=armv8.2-a+sve -fno-trapping-math",
    "g++ -fsingle-precision-constant",
    "gcc -mfma -std=c11",
    f"{ARM}gcc -frounding-math -std=c11",
    "gcc -mfma -ffp-contract=on -ftree-vectorize -funroll-loops",
]
GCC_KINDS = (Function, Contraction, Lanes, Function, Contraction, Lanes, Order)
CLAIMS_KINDS = (Referring, Asserting, Approximation, Asserting)

# The bits of x86's MXCSR that flush results, operands or both. On AArch64, any of them stands for FPCR.FZ.
FLUSH_MODES = ["0x8040", "0x8000", "0x40"]

# CLANG stands for the Clang under test.
NEON32 = "-mcpu=cortex-a15 -mfpu=neon-vfpv4 -mfloat-abi=hard"
INTRINSIC_COMMANDS = [
    ("x86", "CLANG -O0 -mavx2 -mfma -mf16c -ffp-contract=off"),
    ("aarch64", "CLANG --target=aarch64-linux-gnu -march=armv8.2-a+fp16 -O0 -ffp-contract=off"),
    ("arm", f"arm-none-eabi-gcc {NEON32} -mfp16-format=ieee -O2"),
    ("x86", "gcc -O2 -mavx2 -mfma -mf16c"),
    ("aarch64", f"{ARM}gcc -march=armv8.2-a+fp16 -O2"),
    ("arm", f"CLANG --target=arm-none-eabi {NEON32} -isystem /usr/include/newlib -O2"),
]
HALF_COMMANDS = [
    ("_Float16", "gcc -O2"), ("_Float16", "CLANG --target=aarch64-linux-gnu -march=armv8.2-a+fp16 -O2"),
    ("_Float16", f"{ARM}gcc -O2"),
    ("_Float16", f"CLANG --target=arm-none-eabi {NEON32} -isystem /usr/include/newlib -O2"),
    ("__fp16", "CLANG --target=aarch64-linux-gnu -O2 -ffp-contract=fast"), ("_Float16", "g++ -O2 -mf16c -mfma"),
    ("_Float16", f"{ARM}gcc -march=armv8.2-a+fp16 -O2"), ("_Float16", "CLANG --target=aarch64-linux-gnu -O0"),
    ("__fp16", f"arm-none-eabi-gcc {NEON32} -mfp16-format=ieee -O2"), ("_Float16", "gcc -O0 -std=c11 -mf16c"),
    ("__fp16", f"CLANG --target=arm-none-eabi {NEON32} -isystem /usr/include/newlib -O2"),
]
# These need Clang 17 or later.
NEW_HALF_COMMANDS = [
    ("_Float16", "CLANG -O2 -mf16c -mfma"), ("__bf16", "CLANG -O2"), ("_Float16", "CLANG -O0"),
    ("__bf16", "CLANG --target=aarch64-linux-gnu -march=armv8.6-a+bf16 -O2"),
    ("_Float16", "CLANG -O2 -mf16c -fexcess-precision=16"),
]

UNFLUSHED = "-fassociative-math -freciprocal-math -fno-signed-zeros -fno-trapping-math -fno-math-errno"
# Batches take these in turn. Clang stands for each version that is installed, and those builds share one analysis.
FAST_COMMANDS = [
    "gcc -Ofast -mavx2 -mfma",
    "clang -Ofast",
    f"{ARM}gcc -Ofast",
    "clang -Ofast -mavx2 -mfma",
    "gcc -Ofast",
    "clang -Ofast --target=aarch64-linux-gnu",
    "gcc -Ofast -mavx2 -mfma -mrecip -funroll-loops",
    "clang -Ofast -mavx2 -mfma -mrecip=all",
    "gcc -O2 -ffast-math -mfma",
    f"clang -O3 -mavx2 -mfma {UNFLUSHED}",
    f"gcc -O3 -mavx2 -mfma {UNFLUSHED}",
]
FAST_KINDS = (*[Rewritable] * 4, *[RewritableOffset, RewritableHeld, RewritableLoop] * 2, RewritableCalls, Contraction,
              Lanes, RewritableLanes)


@dataclass
class Batch:
    name: str
    source: str
    options: list[str]
    flags: list[str]
    points: int
    # The functions whose ideal value the same source gives in binary128.
    oracle: set[str] = field(default_factory=set)
    # With this, the flags are those of one build, which a compile database names.
    compiler: str | None = None
    # Whether a function without a bound is a fault.
    is_complete: bool = False
    # With this, the flags are those of one build by each version of Clang.
    each_clang: bool = False


def kernel_batches() -> Iterator[Batch]:
    def joined(pattern: str) -> str:
        paths = sorted(KERNELS.glob(pattern))
        return "".join(path.read_text() for path in paths if path.parent.name in JOINED_FOLDERS)

    every_c_kernel = "#define N 6\n" + joined("*/*.c")
    quick = ["--effort=low", "--witness"]
    for title, flags in (("off", OFF), ("fast", FAST), ("directed", DIRECTED)):
        yield Batch(f"{title}.c", every_c_kernel, ["--witness"] if flags == OFF else quick, flags, 300)
    functions = (Path(__file__).parent / "Inputs/functions.c").read_text()
    yield Batch("functions.c", functions, quick, OFF, 300)
    yield Batch("rounded.c", joined("paper/*.c"), [*quick, "--inputs=rounded"], OFF, 300)
    yield Batch("off.cpp", joined("*/*.cpp"), quick, OFF, 300)
    yield Batch("on.cpp", joined("*/*.cpp"), quick, ON, 300)


def file_name(seeds: range, cpp: bool) -> str:
    return f"from{seeds.start}.{'cpp' if cpp else 'c'}"


def clang_batch(turn: int, seeds: range) -> Batch:
    cpp, options, flags = CLANG_SETTINGS[turn % len(CLANG_SETTINGS)]
    return Batch(file_name(seeds, cpp), random_source(seeds, cpp, CLANG_KINDS), ["--effort=low", *options], flags,
                 12, {f"f{seed}" for seed in seeds})


def gcc_batch(turn: int, seeds: range) -> Batch:
    compiler, *flags = GCC_COMMANDS[turn % len(GCC_COMMANDS)].split()
    cpp = compiler.endswith("++")
    # Clang builds the oracle, in its own order of evaluation.
    oracle = {f"f{seed}" for seed in seeds if GCC_KINDS[seed % len(GCC_KINDS)] is not Order}
    return Batch(file_name(seeds, cpp), random_source(seeds, cpp, GCC_KINDS), ["--effort=low"],
                 [GCC_LEVELS[turn % len(GCC_LEVELS)], *flags], 12, oracle, compiler)


def words_batch(turn: int, seeds: range) -> Batch:
    """Takes the settings of Clang and of GCC by turns. Bits mean nothing in binary128, so there is no oracle."""
    batch = (gcc_batch if turn % 2 else clang_batch)(turn // 2, seeds)
    batch.source = WORDS_PRELUDE + random_source(seeds, batch.name.endswith(".cpp"), (Words, Words, FusedWords))
    batch.oracle = set()
    return batch


def claims_batch(turn: int, seeds: range) -> Batch:
    """Takes the settings of Clang and of GCC by turns. The oracle returns the reference."""
    batch = (gcc_batch if turn % 2 else clang_batch)(turn // 2, seeds)
    batch.source = WORDS_PRELUDE + random_source(seeds, batch.name.endswith(".cpp"), CLAIMS_KINDS)
    batch.oracle = {f"f{seed}" for seed in seeds if CLAIMS_KINDS[seed % len(CLAIMS_KINDS)] is not Asserting}
    batch.points = 48
    return batch


def flush_batch(turn: int, seeds: range) -> Batch:
    """Takes the settings of Clang and of GCC by turns, and runs them with the processor set to flush."""
    batch = (gcc_batch if turn % 2 else clang_batch)(turn // 2, seeds)
    batch.options = [*batch.options, "--flush-subnormals"]
    batch.flags = [*batch.flags, f"-DFLUSH={FLUSH_MODES[turn % len(FLUSH_MODES)]}"]
    return batch


def half_batch(turn: int, seeds: range, commands: list[tuple[str, str]] = HALF_COMMANDS) -> Batch:
    half, command = commands[turn % len(commands)]
    compiler, *flags = command.split()
    cpp = compiler.endswith("++")
    return Batch(file_name(seeds, cpp), half_source(seeds, half, cpp), ["--effort=low"], flags, 30, compiler=compiler)


def new_half_batch(turn: int, seeds: range) -> Batch:
    return half_batch(turn, seeds, NEW_HALF_COMMANDS)


def intrinsic_batches(first: int, step: int) -> Iterator[Batch]:
    """Each command gets one case in every `step`, and not the same as its neighbours."""
    for turn, (target, command) in enumerate(INTRINSIC_COMMANDS):
        compiler, *flags = command.split()
        source = intrinsics_source(target, "gcc" in compiler, slice((first + turn) % step, None, step))
        yield Batch(f"{target}{turn}.c", source, ["--effort=low"], flags, 9, compiler=compiler, is_complete=True)


def fast_batch(turn: int, seeds: range) -> Batch:
    compiler, *flags = FAST_COMMANDS[turn % len(FAST_COMMANDS)].split()
    is_clang = compiler == "clang"
    if {"-Ofast", "-ffast-math"} & set(flags):
        flags.append(f"-DFLUSH={FLUSH_MODES[0]}")
    return Batch(file_name(seeds, False), random_source(seeds, False, FAST_KINDS), ["--effort=low"], flags, 12,
                 compiler=None if is_clang else compiler, each_clang=is_clang)
