"""A town's case files, sorted by disease."""

from collections import defaultdict
from dataclasses import replace

from ..data.cases import CaseFile, Choices
from ..data.cases.diseases import ARBOVIRUSES, DEFAULT, disease_in_name, disease_of
from ..data.cases.reader import CaseReader
from ..data.choices import ALL
from ..data.tables import headings
from ..errors import InputError
from ..scenario.schema import Scenario
from .own_cases import Municipalities, Reading, case_files, read_own_file

type Readings = list[Reading] | InputError
"""A disease's files, or why one of them could not be read."""


def readings_by_disease(
    scenario: Scenario, on_map: Municipalities, flags: Choices, reader: CaseReader, is_shared: bool
) -> dict[str, Readings]:
    """Dengue comes first. A file of several diseases serves those that have no file of their own.

    With a disease among the flags, the files of the others are left out.
    """
    files = case_files(scenario, on_map, replace(flags, disease=None))
    if flags.disease:
        files = _files_of(flags.disease, files, reader)
    reader.keep_only({file.path for file in files})

    found: dict[str | None, list[Reading]] = defaultdict(list)
    faults: dict[str, InputError] = {}
    for file in files:
        try:
            reading = read_own_file(reader, file, on_map, is_shared)
        except InputError as error:
            if not (disease := _known_beforehand(file, reader)):
                raise
            faults[disease] = error
        else:
            part = reading.part
            named = part.cases.named_disease if part else _known_beforehand(file, reader)
            found[named].append(reading)

    unnamed = found.pop(None, [])
    by_disease = {disease: readings for disease, readings in found.items() if disease}
    if unnamed:  # Such as a plain table of earlier years.
        named_ones = [*by_disease, *faults]
        owner = named_ones[0] if len(named_ones) == 1 else DEFAULT
        by_disease[owner] = [*unnamed, *by_disease.get(owner, [])]

    with_own_files = {*by_disease, *faults}
    for file, table, _ in [*by_disease.get(DEFAULT, [])]:
        for disease in set(table.receipt.other_diseases) - with_own_files:
            other = file._replace(choices=replace(file.choices, disease=disease))
            by_disease.setdefault(disease, []).append(read_own_file(reader, other, on_map))
    results: dict[str, Readings] = {**by_disease, **faults}
    return {name: results[name] for name in sorted(results, key=_order)}


def _order(disease: str) -> tuple[bool, str]:
    return disease != DEFAULT, disease


def _known_beforehand(file: CaseFile, reader: CaseReader) -> str | None:
    """A file's disease as the scenario states it, or as its rows or its name show it."""
    if file.choices.disease:
        return disease_of(file.choices.disease)
    try:
        table = reader.table(*file)
    except InputError:
        return disease_in_name(file.path)
    columns = table.serving("disease", table.named(headings.DISEASE))
    if table.rest or not columns:  # A large file's first rows do not speak for the rest.
        return disease_in_name(file.path)
    named = {disease_of(cell) for cell in table[columns[0]].cells} & {*ARBOVIRUSES}
    return named.pop() if len(named) == 1 else None


def _files_of(disease: str, files: list[CaseFile], reader: CaseReader) -> list[CaseFile]:
    """Those that may hold a disease, to be read for it. If none seems to, all are tried."""
    wanted = None, disease_of(disease)
    chosen = [file for file in files if disease == ALL or _known_beforehand(file, reader) in wanted]
    return [
        file._replace(choices=replace(file.choices, disease=disease)) for file in chosen or files
    ]
