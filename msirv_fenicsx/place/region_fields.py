"""What the boundary file's other fields say of each region: its code, and its health district."""

import re

from ..data.tables.headings import DISTRICT
from ..gis.features import MapFeatures, as_text
from ..language import tr
from ..scenario.schema import Scenario
from ..text import fold, words_of
from .own_cases import features_of, holds_town_codes
from .town import Town

_CODE_FIELD = re.compile(r"(id|cd|co|cod|codigo)[_ ]?bairro|cod|code|codigo")


def region_codes(scenario: Scenario, town: Town) -> tuple[dict[str, str], tuple[str, ...]]:
    """Each region's code in the boundary file, if it has a field of them; and a note."""
    domain = scenario.domain
    if not (domain.region_field and (features := features_of(scenario, town))):
        return {}, ()
    likely = [name for name in features.fields if _CODE_FIELD.fullmatch(fold(name))]
    if not (field := domain.code_field or max(likely, key=len, default=None)):
        return {}, ()
    codes = _by_region(scenario, town, features, field)
    if len(set(codes.values())) < len(codes):  # Then it is the town's code, or a district's.
        if domain.code_field:
            message = "several regions share a code in this field. Name one that tells them apart."
            raise scenario.refuse(("domain", "code_field"), message)
        return {}, ()
    return codes, (tr("The regions' codes are those of the map's field {name}.", name=field),)


def town_codes(scenario: Scenario, town: Town) -> dict[str, str]:
    """The IBGE code of each region's municipality, as the boundary file writes it."""
    if not (features := features_of(scenario, town)):
        return {}
    for field, values in features.fields.items():
        if holds_town_codes(field, [*map(as_text, values)]):
            return _by_region(scenario, town, features, field)
    return {}


def districts_on_the_map(scenario: Scenario, town: Town) -> dict[str, str]:
    """Each region's health district, if the boundary file has a field of them."""
    if not (scenario.domain.region_field and (features := features_of(scenario, town))):
        return {}
    likely = (name for name in features.fields if re.fullmatch(DISTRICT, words_of(name)))
    stated = scenario.bulletin.district_field if scenario.bulletin else None
    field = stated or next(likely, None)
    if not field or (not stated and fold(field) == fold(scenario.domain.region_field)):
        return {}
    return _by_region(scenario, town, features, field)


def _by_region(scenario: Scenario, town: Town, features: MapFeatures, field: str) -> dict[str, str]:
    """A field's values. With no field of regions, the map's one value is that of them all."""
    values = [*map(as_text, features.column(field))]
    if not scenario.domain.region_field:
        return dict.fromkeys(town.mesh.regions, values[0]) if len(set(values)) == 1 else {}
    regions = {fold(region): region for region in town.mesh.regions}
    names = (fold(as_text(name)) for name in features.column(scenario.domain.region_field))
    pairs = zip(names, values, strict=True)
    return {regions[name]: value for name, value in pairs if value and name in regions}
