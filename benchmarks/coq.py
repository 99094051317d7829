"""Has Coq check the bound of each kernel that it covers, under Clang's default flags."""
import re
import resource
import sys
import tempfile
from pathlib import Path

from harness import BUILD, HERE, TOOL, VERIFIER, bound_of, execute, functions_in, table

DEFAULT = {"Time (leaves)": ["--inputs=exact"]}
OTHERS = {"Rounded inputs": ["--inputs=rounded"], "Rounded, `--method=sdp`": ["--inputs=rounded", "--method=sdp"]}


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def accept(proof: Path, bound: float, what: str) -> str:
    """Coq's time and the number of leaves."""
    text = proof.read_text()
    if max(map(float.fromhex, re.findall(r"<= Q2R (\S+)\. ", text))) != bound:
        sys.exit(f"the theorem for {what} does not state the reported bound")
    start = processor_seconds()
    checked = execute("coqc", "-Q", BUILD / "coq", "Roundoff", proof)
    if checked.code:
        sys.exit(f"Coq rejects {what}:\n{checked.errors[:2000]}")
    return f"{processor_seconds() - start:.1f} s ({len(re.findall('Leaf|Undivided', text))})"


def check(source: Path, options: list[str]) -> dict[str, str | None]:
    """A cell for each function, or nothing if Coq does not cover it. Any other outcome is fatal."""
    with tempfile.TemporaryDirectory() as folder:
        found = execute(TOOL, "--format=json", f"--certificates={folder}", *options, source, "--")
        exported = execute(VERIFIER, f"--coq={folder}", *Path(folder).rglob("*.roundoff.json"))
        cells: dict[str, str | None] = {}
        for name, function in functions_in(found).items():
            what, proof = f"{name} with {' '.join(options)}", Path(folder, f"{name}.v")
            if function["status"] == "unbounded":
                continue
            if not proof.exists() and f"'{name}': Coq does not cover" not in exported.errors:
                sys.exit(f"{what} was not exported:\n{found.errors}{exported.errors}")
            cells[name] = accept(proof, bound_of(function), what) if proof.exists() else None
        if not cells:
            sys.exit(f"{source.name} was not analysed:\n{found.errors}")
        return cells


def section(kinds: list[str], settings: dict[str, list[str]]) -> str:
    rows, left = [], []
    for source in [each for kind in kinds for each in sorted(HERE.glob(f"kernels/{kind}/*.c"))]:
        columns = [check(source, options) for options in settings.values()]
        for name in columns[0]:
            if any(column[name] for column in columns):
                rows.append([name, *(column[name] or "-" for column in columns)])
            else:
                left.append(name)
    return table(["Program", *settings], rows) + (f"\nNot covered: {', '.join(left)}.\n" if left else "")


def report() -> str:
    suites = (f"\nThe `{kind}` suite:\n\n{section([kind], DEFAULT)}" for kind in ("everyday", "loops"))
    return section(["paper"], DEFAULT) + "".join(suites)


def other_settings() -> str:
    return section(["paper", "constrained"], OTHERS)
