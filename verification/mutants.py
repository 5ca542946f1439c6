"""How many small faults do the tests catch? It needs `pip install ".[mutants]"`.

    python verification/mutants.py [FOLDER ...] [--count 100] [--seed 0]

Each mutant is one edit by one of Cosmic Ray's operators, made in a temporary copy of the last
commit, and faces the tests of its own folder. Sites are drawn evenly, and then one edit for each,
so that an operator with many replacements weighs no more than one with few. A survivor's diff is
printed: read it, as an edit that changes no behaviour is no miss.
"""

import argparse
import ast
import difflib
import os
import random
import re
import signal
import subprocess
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from importlib.util import cache_from_source
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any, NamedTuple

from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code
from cosmic_ray.operators.provider import OperatorProvider

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = "msirv_fenicsx"
FOLDERS = ("inference", "plans", "weekly", "models")
PATIENCE = 3  # A mutant that takes so many times as long as the sound code is taken to hang.
START_UP = 30  # Seconds more, for imports and for compiling a mutated model.

# Slips that a person might make. The rest, such as `<<` for `+`, mostly crash, and would flatter.
PLAUSIBLE = re.compile(
    r"ReplaceBinaryOperator_((Add|Sub|Mul|Div|FloorDiv|Mod|Pow)_(Add|Sub|Mul|Div)"
    r"|BitAnd_BitOr|BitOr_BitAnd)"
    r"|ReplaceComparisonOperator_((Lt|LtE|Gt|GtE)_(Lt|LtE|Gt|GtE)"
    r"|Eq_NotEq|NotEq_Eq|Is_IsNot|IsNot_Is)"
    r"|ReplaceUnaryOperator_Delete_(USub|Not|Invert)"
    r"|Replace(True|False|And|Or|Break|Continue)With\w+"
    r"|AddNot|NumberReplacer|ZeroIterationForLoop"
)


class Mutant(NamedTuple):
    """An operator, applied to the so-manieth place in a file that it fits."""

    path: Path
    line: int
    operator: Any
    occurrence: int

    @property
    def folder(self) -> str:
        """The one directly below the package."""
        return next(each.name for each in self.path.parents if each.parent.name == PACKAGE)

    def source(self) -> str:
        """The file with the edit made."""
        return mutate_code(self.path.read_text("utf-8"), self.operator, self.occurrence)

    def parses(self) -> bool:
        """A syntax error would be caught by any test, and says nothing of them."""
        try:
            ast.parse(self.source())
        except SyntaxError:
            return False
        return True


def annotations(source: str) -> Iterator[tuple[tuple[int, int], tuple[int, int]]]:
    """Where each annotation starts and ends, as (line, column)."""
    for node in ast.walk(ast.parse(source)):
        for part in getattr(node, "annotation", None), getattr(node, "returns", None):
            if part:
                yield (part.lineno, part.col_offset), (part.end_lineno, part.end_col_offset)


def unpacks(node: Any) -> bool:
    """Whether a node is the star of `*rows` or `**keys`, which Cosmic Ray takes for arithmetic."""
    starred = node.type == "operator" and node.value in ("*", "**")
    return starred and node.parent.type not in ("term", "power")


def sites(path: Path) -> list[list[Mutant]]:
    """For each place in a file that can be edited, its edits. No operator edits a docstring."""
    source = path.read_text("utf-8")
    nodes = list(ast_nodes(get_ast(source)))
    annotated = list(annotations(source))
    provider = OperatorProvider()
    edits = defaultdict(list)
    for name in filter(PLAUSIBLE.fullmatch, provider):
        operator = provider[name]()
        places = ((node, span) for node in nodes for span in operator.mutation_positions(node))
        for occurrence, (node, (start, end)) in enumerate(places):
            if not unpacks(node) and not any(first <= start < last for first, last in annotated):
                edits[start, end].append(Mutant(path, start[0], operator, occurrence))
    return [edits[span] for span in sorted(edits)]


def sample(tree: Path, folders: Sequence[str], count: int, seed: int) -> list[Mutant]:
    """One mutant at each of `count` sites."""
    paths = [path for folder in folders for path in sorted((tree / PACKAGE / folder).rglob("*.py"))]
    every_site = [site for path in paths for site in sites(path)]
    rng = random.Random(seed)
    rng.shuffle(every_site)
    mutants = (rng.choice(site) for site in every_site)
    return list(islice(filter(Mutant.parses, mutants), count))


def copy_of_last_commit(scratch: Path) -> Path:
    """The committed tree, with the real data beside it as they are beside this one."""
    tree = scratch / "tree"
    tree.mkdir()
    archive = subprocess.check_output(["git", "archive", "HEAD"], cwd=ROOT)
    subprocess.run(["tar", "-x"], input=archive, cwd=tree, check=True)
    (scratch / "shared").symlink_to(ROOT.parent / "shared")
    return tree


def outcome(tree: Path, tests: Sequence[Path], seconds: float | None = None) -> str:
    """Run test files until one test fails: "caught", "hung" or "survived"."""
    process = subprocess.Popen(
        [sys.executable, "-m", "pytest", "-x", "-q", "--tb=no", "-p", "no:cacheprovider", *tests],
        cwd=tree,
        env=os.environ | {"PYTHONPATH": str(tree), "OMP_NUM_THREADS": "1"},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    try:
        return "caught" if process.wait(seconds) else "survived"
    except subprocess.TimeoutExpired:
        return "hung"
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)  # With whatever the tests have started.
            process.wait()


def timed_tests(tree: Path, folder: str) -> dict[Path, float]:
    """A folder's test files, quickest first, with the seconds that each takes on sound code."""
    seconds = {}
    for path in sorted((tree / "tests" / folder).rglob("test_*.py")):
        began = perf_counter()
        if outcome(tree, [path]) != "survived":
            raise SystemExit(f"{path.relative_to(tree)} fails with no mutant. Mend that first.")
        seconds[path] = perf_counter() - began
    if not seconds:
        raise SystemExit(f"There are no tests in tests/{folder}.")
    return dict(sorted(seconds.items(), key=lambda item: item[1]))


def rewrite(path: Path, source: str) -> None:
    """Its bytecode goes too, as Python cannot see an edit of the same size in the same second."""
    path.write_text(source, "utf-8")
    Path(cache_from_source(str(path))).unlink(missing_ok=True)


def trial(tree: Path, mutant: Mutant, tests: dict[Path, float]) -> str:
    """Test one mutant, and print how it fared."""
    sound = mutant.path.read_text("utf-8")
    faulty = mutant.source()
    began = perf_counter()
    rewrite(mutant.path, faulty)
    verdict = outcome(tree, list(tests), PATIENCE * sum(tests.values()) + START_UP)
    rewrite(mutant.path, sound)
    place = f"{mutant.path.relative_to(tree / PACKAGE)}:{mutant.line}"
    print(f"{verdict:<8} {perf_counter() - began:4.0f} s  {place} {type(mutant.operator).__name__}")
    if verdict == "survived":
        diff = difflib.unified_diff(sound.splitlines(), faulty.splitlines(), n=1, lineterm="")
        print(*(f"    {line}" for line in list(diff)[2:]), sep="\n")
    sys.stdout.flush()
    return verdict


def main() -> None:
    """Print each mutant's fate as it comes, and the share caught in each folder."""
    parser = argparse.ArgumentParser(description="How many small faults do the tests catch?")
    parser.add_argument("folders", nargs="*", default=FOLDERS, metavar="FOLDER")
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    tried: Counter[str] = Counter()
    caught: Counter[str] = Counter()
    with TemporaryDirectory() as scratch:
        tree = copy_of_last_commit(Path(scratch))
        mutants = sample(tree, options.folders, options.count, options.seed)
        if not mutants:
            parser.error(f"there is nothing to mutate. Name folders of {PACKAGE}, such as models.")
        for folder in dict.fromkeys(mutant.folder for mutant in mutants):
            tests = timed_tests(tree, folder)
            for mutant in mutants:
                if mutant.folder == folder:
                    tried[folder] += 1
                    caught[folder] += trial(tree, mutant, tests) != "survived"
    for folder, count in tried.items():
        print(f"{folder}: {caught[folder]} of {count} caught")
    print(f"In all: {caught.total()} of {tried.total()} caught")


if __name__ == "__main__":
    main()
