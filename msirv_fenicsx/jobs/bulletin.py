"""`bulletin`: each town's weekly page, and the list of all towns."""

from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ..data.cases import choose
from ..data.choices import Columns
from ..errors import InputError
from ..language import speaking
from ..report.bulletin_findings import WEEKS
from ..report.page import REPORT
from ..report.towns import towns_page
from ..runtime.parallel import Progress, on_root, share_out, world
from ..scenario.document import Overrides, pairs
from ..store.folder import write_rows
from ..store.scenarios import checksum
from ..store.shared import folder_for
from ..weekly.level import LEVELS
from ..weekly.record import check_options
from .shared_cases import sharing_cases
from .town_bulletin import JOB, Options, Outcome, town_bulletin

TABLE = "bulletins.csv"


@dataclass(frozen=True)
class Bulletins:
    """What `bulletin` found."""

    rows: list[dict[str, Any]]
    """Those of bulletins.csv, from the highest level down. See each one's `problem`."""
    language: str
    """That of most towns."""
    reused: int
    """How many bulletins the folder had already."""
    refused: int
    """How many of the problems are those of a town's input."""


def bulletin(
    scenarios: str | Path | Sequence[str | Path],
    overrides: Overrides = (),
    out: str | Path | None = None,
    *,
    as_of: date | str | None = None,
    fresh: bool = False,
    place: str | None = None,
    column: Columns = None,
    iso_weeks: bool = False,
    disease: str | None = None,
    probable: bool = False,
    sparse: bool = False,
    cumulative: bool = False,
    seed: int = 0,
    progress: Progress | None = None,
) -> Bulletins:
    """Make each town's weekly bulletin. A town that fails raises nothing: its row says why.

    Args:
        scenarios: The path of one or of several. Each names its `cases`.
        overrides: Dotted keys for all of them, as a mapping or as "KEY=VALUE" texts.
        out: The folder for bulletins.csv and the pages, which keeps each town's earlier weeks.
            With None, nothing is kept.
        as_of: Use only what was known on this day. By default, the last that a town's cases show.
        fresh: Whether plain counts are still being typed in.
        place, column, iso_weeks, disease, probable, sparse, cumulative: How to read every town's
            cases, as for `fit`.
        seed: Of the random numbers.
        progress: Called with the towns begun, and the towns in all.

    Example:
        bulletin("town.yaml", out="this-week").rows[0]["level"]
    """
    check_options(WEEKS, seed, "en")
    choices = choose(
        as_of,
        place=place,
        column=column,
        iso_weeks=iso_weeks,
        disease=disease,
        probable=probable,
        sparse=sparse,
        cumulative=cumulative,
    )
    options = Options(dict(pairs(overrides)), choices, fresh, seed)
    names = folder_names([scenarios] if isinstance(scenarios, str | Path) else scenarios)
    comm = world()
    sharing = on_root(comm, lambda: sharing_cases([*names], options.overrides, choices))
    with ExitStack() as stack:
        home = Path(out or on_root(comm, lambda: stack.enter_context(TemporaryDirectory())))
        folder = stack.enter_context(folder_for(home, JOB, [TABLE, REPORT]))
        assert folder

        def make(source: Path) -> Outcome:
            of_town = options._replace(shares_cases=source in sharing)
            return town_bulletin(source, home / names[source], of_town)

        try:
            towns = sorted(share_out(comm, make, [*names], folder.stage, progress), key=_urgency)
        except KeyboardInterrupt:  # Also a job's own, whose advice would be of one town.
            raise KeyboardInterrupt("Interrupted. Finished towns are kept: run it again.") from None
        languages = Counter(town.language for town in towns if town.language)
        language = max(sorted(languages), key=languages.__getitem__, default="en")
        with speaking(language):
            on_root(comm, lambda: _write(folder.stage, towns))
    return Bulletins(
        rows=[town.row.model_dump() for town in towns],
        language=language,
        reused=sum(town.reused for town in towns),
        refused=sum(town.refused for town in towns),
    )


def folder_names(sources: Sequence[str | Path]) -> dict[Path, str]:
    """Each scenario's is its file's stem. Namesakes add their folder and a digest of their path,
    which stay the same next week whatever their order."""
    paths = {Path(source).resolve(): Path(source) for source in sources}
    if not paths:
        raise InputError("There is no scenario to make a bulletin of. Name one or more.")
    uses = Counter([TABLE, REPORT, *(path.stem.casefold() for path in paths.values())])
    names = {}
    for absolute, path in paths.items():
        name = path.stem
        if uses[name.casefold()] > 1 or name[:1] in ("", "."):
            digest = checksum(bytes(absolute))[:6]
            name = f"{absolute.parent.name}-{name}-{digest}".lstrip(".")
        names[path] = name
    return names


def _urgency(town: Outcome) -> tuple[int, float]:
    level = town.row.level
    return -LEVELS.index(level) if level else 1, -(town.row.fortnight_incidence or 0)


def _write(stage: Path, towns: list[Outcome]) -> None:
    write_rows(stage / TABLE, [town.row.model_dump() for town in towns])
    towns_page([town.row for town in towns], [town.outline for town in towns]).write(stage)
