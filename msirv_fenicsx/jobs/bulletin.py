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
from ..data.cases.reader import CaseReader
from ..data.choices import Columns
from ..data.places.health_regions import read_health_regions
from ..errors import InputError
from ..language import speaking
from ..report.bulletin_findings import WEEKS
from ..report.document import DOCUMENT, write_document
from ..report.letterhead import Letterhead
from ..report.page import REPORT
from ..report.state import ListedTown
from ..report.towns import towns_page
from ..runtime.parallel import Progress, on_root, share_out, world
from ..scenario.document import Overrides, pairs
from ..store.folder import OutputFolder, write_rows
from ..store.scenarios import checksum
from ..store.shared import folder_for
from ..text import words_of
from ..weekly.level import LEVELS
from ..weekly.record import check_options
from .shared_cases import loadable, sharing_cases
from .town_bulletin import JOB, Options, Outcome, town_bulletin

TABLE = "bulletins.csv"


@dataclass(frozen=True)
class Bulletins:
    """What `bulletin` found."""

    rows: list[dict[str, Any]]
    """Those of bulletins.csv, by town and disease, from the highest level down. See `problem`."""
    language: str
    """That of most towns."""
    reused: int
    """How many towns' bulletins the folder had already."""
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
        scenarios: The path of one or of several. Each names its `cases`, of one disease or more.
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
    sharing, health_regions = on_root(comm, lambda: _in_common([*names], options))
    reader = CaseReader()
    with ExitStack() as stack:
        home = Path(out or on_root(comm, lambda: stack.enter_context(TemporaryDirectory())))
        folder = stack.enter_context(folder_for(home, JOB, [TABLE, REPORT]))
        assert folder
        list_page = on_root(comm, lambda: folder.free_name(REPORT))

        def make(source: Path) -> Outcome:
            of_town = options._replace(shares_cases=source in sharing, list_page=list_page)
            return town_bulletin(source, home / names[source], of_town, reader)

        try:
            towns = sorted(share_out(comm, make, [*names], folder.stage, progress), key=_urgency)
        except KeyboardInterrupt:  # Also a job's own, whose advice would be of one town.
            raise KeyboardInterrupt("Interrupted. Finished towns are kept: run it again.") from None
        languages = Counter(town.language for town in towns if town.language)
        language = max(sorted(languages), key=languages.__getitem__, default="en")
        with speaking(language):
            on_root(comm, lambda: _write(folder, towns, health_regions))
    return Bulletins(
        rows=[row.model_dump() for town in towns for row in town.rows],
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
    uses = Counter([TABLE, REPORT, DOCUMENT, *(path.stem.casefold() for path in paths.values())])
    names = {}
    for absolute, path in paths.items():
        name = path.stem
        if uses[name.casefold()] > 1 or name[:1] in ("", "."):
            digest = checksum(bytes(absolute))[:6]
            name = f"{absolute.parent.name}-{name}-{digest}".lstrip(".")
        names[path] = name
    return names


def _in_common(sources: Sequence[Path], options: Options) -> tuple[set[Path], dict[str, str]]:
    """The scenarios that share their cases with another town's; and the towns' health regions."""
    scenarios = loadable(sources, options.overrides)
    tables = {one.bulletin.health_regions for one in scenarios.values() if one.bulletin}
    health_regions: dict[str, str] = {}
    for table in sorted(filter(None, tables)):
        health_regions |= read_health_regions(table)
    return sharing_cases(scenarios, options.choices), health_regions


def _urgency(town: Outcome) -> tuple[int, float]:
    """That of its most urgent disease."""
    return min(
        (-LEVELS.index(row.level) if row.level else 1, -(row.fortnight_incidence or 0))
        for row in town.rows
    )


def _write(folder: OutputFolder, towns: list[Outcome], health_regions: dict[str, str]) -> None:
    write_rows(folder.stage / TABLE, [row.model_dump() for town in towns for row in town.rows])
    listed = []
    for town in towns:
        region = health_regions.get(town.code) or health_regions.get(words_of(town.rows[0].town))
        listed.append(ListedTown(town.rows, town.outline, town.curves, region))
    letterheads = {town.letterhead for town in towns if town.letterhead}
    letterhead = letterheads.pop() if len(letterheads) == 1 else Letterhead()
    page = towns_page(listed, letterhead, folder.path.resolve().name)
    page.write(folder.stage)
    if len(towns) > 1:
        write_document(folder.stage, page)
