"""YAML files checked against a schema, with errors that give the line.

Every scalar stays text until the schema says what it is. YAML's own guesses, such as `2e-5` for
text and `NO` for false, never apply, and no tag can build an object.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Annotated, Any

import yaml
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainSerializer,
    PrivateAttr,
    SerializationInfo,
    ValidationError,
    ValidationInfo,
    model_validator,
)

from ..errors import InputError, listed, suggest
from ..limits import enforce
from ..text import fold, parse_date, parse_number, read_text

Keys = tuple[str | int, ...]
Overrides = Sequence[str] | Mapping[str, object]
Given = str | Path | Mapping[str, object]
"""A scenario: its path, its bundled name, or what its file would hold."""

MOST_ERRORS = 8  # Shown at once.
_PACKAGE = Path(__file__).parent.parent
BUNDLE = _PACKAGE if (_PACKAGE / "scenarios").is_dir() else _PACKAGE.parent
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_PLAIN_TAGS = {f"tag:yaml.org,2002:{kind}" for kind in ("str", "seq", "map", "int", "float")}


class Mistake(ValueError):
    """Raised by a validator, to blame a key below the value that it checks."""

    def __init__(self, keys: Keys, message: str) -> None:
        super().__init__(message)
        self.keys = keys


class CommandLineText(str):
    """Text from the command line: as a path, it starts from the working directory."""


@dataclass
class Document:
    """A YAML file, and where each of its keys was written."""

    path: Path
    places: dict[Keys, str] = field(default_factory=dict)
    nodes: int = 0
    deepest: int = 0

    def blame(self, keys: Keys, message: str) -> str:
        """The message, after the file, line and key that it is about."""
        folded = tuple(fold(str(key)) for key in keys)
        nearest_first = (folded[:end] for end in range(len(keys), 0, -1))
        nearest = next((parent for parent in nearest_first if parent in self.places), ())
        place = self.places.get(nearest, str(self.path))
        return ": ".join(filter(None, [place, ".".join(map(str, keys)), message]))

    def parse(self, text: str, under: Keys = (), typed: bool = False) -> Any:
        """Nested dicts and lists of text. `typed` text is a --set value for the key `under`."""
        name = "--set" if typed else str(self.path)
        enforce("YAML_MB", len(text) / 1e6, f"{name} has {len(text) / 1e6:.1f} MB", "Shorten it")
        try:
            depth = 0  # Counted on the stream of events, as composing a deep file would recurse.
            for event in yaml.parse(text, _LOADER):
                depth += isinstance(event, yaml.CollectionStartEvent)
                depth -= isinstance(event, yaml.CollectionEndEvent)
                self._limit_depth(depth)
            root = yaml.compose(text, _LOADER)
        except yaml.YAMLError as error:
            # The scanner looks ahead, and may give up on brackets before any event counts them.
            brackets = (1 if c in "[{" else -1 for c in re.findall(r"[][{}]", text))
            self._limit_depth(max(accumulate(brackets), default=0))
            mark = getattr(error, "problem_mark", None)
            place = f"{name}, line {mark.line + 1}" if mark else name
            cause = getattr(error, "problem", None) or getattr(error, "reason", "")
            raise InputError(
                f"{place}: this is not YAML ({cause}). Indent "
                "with spaces, close every bracket, and quote text that holds ':' or '#'."
            ) from None
        return None if root is None else self._plain(root, under, typed)

    def _limit_depth(self, depth: int) -> None:
        if depth > self.deepest:
            enforce("YAML_DEPTH", depth, f"{self.path} nests {depth} deep", "Flatten it")
            self.deepest = depth

    def _place(self, node: yaml.Node, typed: bool) -> str:
        return "--set" if typed else f"{self.path}, line {node.start_mark.line + 1}"

    def _plain(self, node: yaml.Node, keys: Keys, typed: bool) -> Any:
        """A node as text, a list or a dict. Its place, and those below it, are noted."""
        self.nodes += 1
        self._limit_depth(len(keys))
        if self.nodes % 100 == 1:
            problem = f"{self.path} has {self.nodes:,} values or more, with its aliases expanded"
            enforce("YAML_NODES", self.nodes, problem, "Use fewer aliases")
        place = self._place(node, typed)
        self.places.setdefault(keys, place)
        if node.tag not in _PLAIN_TAGS:
            raise InputError(f"{place}: the tag {node.tag} is not allowed. Remove it.")
        if isinstance(node, yaml.ScalarNode):
            if not node.style and node.value.lower() in ("", "~", "null"):
                return None
            return CommandLineText(node.value) if typed else node.value
        if isinstance(node, yaml.SequenceNode):
            if split := _split_number(node):
                raise InputError(
                    f"{place}: inside brackets a comma separates values, so '{split}' is two "
                    "numbers. Use a decimal point, no thousands separator, and ', ' between values."
                )
            return [self._plain(item, (*keys, str(i)), typed) for i, item in enumerate(node.value)]
        return self._mapping(node, keys, typed)

    def _mapping(self, node: yaml.Node, keys: Keys, typed: bool) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        seen = set()
        for key, value in node.value:
            place = self._place(key, typed)
            if not isinstance(key, yaml.ScalarNode):
                raise InputError(f"{place}: a key must be a plain name. Quote it.")
            if fold(key.value) in seen:
                raise InputError(f"{place}: '{key.value}' is given twice. Remove one of them.")
            if key.value.isdigit() and value.value == "" and getattr(node, "flow_style", False):
                raise InputError(
                    f"{place}: inside braces a comma separates values, so ',{key.value}' is no "
                    "part of a number. Use a decimal point, and no thousands separator."
                )
            seen.add(fold(key.value))
            self.places[(*keys, fold(key.value))] = place
            entries[key.value] = self._plain(value, (*keys, fold(key.value)), typed)
        merged = (
            entries.pop("<<") if isinstance(entries.get("<<"), dict) else {}
        )  # YAML's merge key.
        return merged | entries

    def override(self, data: Any, dotted: str, value: object) -> None:
        """Set a dotted key, which counts a list's items from 0."""
        names = _names(data, dotted.strip())
        keys = tuple(map(fold, names))
        self.places = {at: place for at, place in self.places.items() if at[: len(keys)] != keys}
        for depth, name in enumerate(names, start=1):
            key: Any
            if isinstance(data, list) and name.isdecimal() and int(name) < len(data):
                key = int(name)
            elif isinstance(data, dict):
                key = next((known for known in data if fold(known) == fold(name)), name)
                if data.get(key) is None:
                    data[key] = {}
                    self.places[keys[:depth]] = "--set"
            else:
                parent = ".".join(names[: depth - 1])
                raise InputError(
                    f"--set {dotted}: {parent} has no '{name}'. Set {parent} as a whole; "
                    "the items of a list count from 0."
                )
            if depth == len(names):
                self.places[keys] = "--set"
                typed = type(value) is CommandLineText
                data[key] = self.parse(str(value), keys, typed) if typed else own_copy(value)
            data = data[key]


def _names(data: Any, dotted: str) -> list[str]:
    """The keys of a dotted path. A name may hold a dot, as in `regions.Jd. Alfa.population`."""
    parts = _with_region_whole(re.split(r"\.(?! |\.|$)", dotted))
    names = []
    while parts:
        known = {fold(key): value for key, value in data.items()} if isinstance(data, dict) else {}
        longest_first = range(len(parts), 0, -1)
        count = next((n for n in longest_first if fold(".".join(parts[:n])) in known), 1)
        names.append(".".join(parts[:count]))
        data = known.get(fold(names[-1]))
        parts = parts[count:]
    return names


def _with_region_whole(parts: list[str]) -> list[str]:
    """Parts too many for the section that they start with hold a region's name, which is joined."""
    if len(parts) <= 3:
        return parts
    section, *middle, last = parts
    if fold(section) == "regions" and not last.isdecimal():
        return [section, ".".join(middle), last]
    if fold(section) in ("parameters", "initial"):
        name, *region = middle
        if fold(last) == "default" or last[:1].isdecimal():  # It is a key of a table of dates.
            return [section, name, ".".join(region), last]
        return [section, name, ".".join([*region, last])]
    return parts


def _split_number(node: yaml.SequenceNode) -> str | None:
    """Text like 26,5 in a list whose other commas are followed by a space, or like 3,000."""
    neighbours: list[Any] = [
        *pairwise(item for item in node.value if isinstance(item, yaml.ScalarNode))
    ]
    tight = [
        f"{a.value},{b.value}" for a, b in neighbours if b.start_mark.index == a.end_mark.index + 1
    ]
    pattern = r"-?\d+,\d+" if len(tight) < len(neighbours) else r"-?\d+,0\d+"
    return next((text for text in tight if re.fullmatch(pattern, text)), None)


def own_copy(value: object) -> object:
    """A copy of a caller's value, with its paths starting from the working directory."""
    if hasattr(value, "tolist"):  # From NumPy.
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): own_copy(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [own_copy(item) for item in value]
    return CommandLineText(value) if isinstance(value, str | Path) else value


class Section(BaseModel):
    """A part of a scenario. Keys may come in any letter case, and an empty key is left out."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)
    _document: Document = PrivateAttr(Document(Path("scenario")))

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        for key in data:
            if key.lower() not in cls.model_fields:
                raise Mistake((key,), f"unknown key. {suggest(key, cls.model_fields)}")
        return {key.lower(): value for key, value in data.items() if value is not None}

    @property
    def path(self) -> Path:
        """The file that this was loaded from."""
        return self._document.path

    def overridden(self, *keys: str) -> bool:
        """Whether a key was set apart from the file."""
        return self._document.places.get(tuple(map(fold, keys))) == "--set"

    def refuse(self, keys: Keys, message: str) -> InputError:
        """An error about a key of this loaded file, for what only shows after loading."""
        return InputError(self._document.blame(keys, message))


def _outlines() -> dict[str, Path]:
    """The bundled boundaries, which a scenario may name wherever the package is installed."""
    return {path.stem: path.resolve() for path in (BUNDLE / "meshes").glob("*.geojson")}


def _file_name(path: Path, info: SerializationInfo) -> str:
    if path in _outlines().values():
        return path.stem
    if info.context:
        home = info.context["home"]
        folder = info.context["folder"]
        if path.is_relative_to(folder) and home.is_relative_to(folder):
            return path.relative_to(home, walk_up=True).as_posix()
    return str(path)


def _file(value: Any, info: ValidationInfo, exists: Callable[[Path], bool] = Path.is_file) -> Any:
    if not isinstance(value, str | Path):
        raise ValueError("give the path of a file.")
    folders = (
        [Path()]
        if isinstance(value, CommandLineText) or not info.context
        else info.context["folders"]
    )
    named = Path(str(value).replace("\\", "/")).expanduser()
    paths = [(folder / named).resolve() for folder in folders]
    path = next((path for path in paths if exists(path)), paths[0])
    if not exists(path):
        if str(value) in _outlines():
            return _outlines()[str(value)]
        raise ValueError(
            f"there is no file {path}. A path in a scenario starts from the scenario's folder, "
            "and one on the command line from the working directory."
        )
    return path


def _file_or_folder(value: Any, info: ValidationInfo) -> Any:
    return _file(value, info, lambda path: path.is_file() or path.is_dir())


def _day(value: Any) -> date:
    return value if isinstance(value, date) else parse_date(str(value))


Number = Annotated[float, BeforeValidator(lambda x: parse_number(x) if isinstance(x, str) else x)]
Day = Annotated[date, BeforeValidator(_day)]
File = Annotated[Path, BeforeValidator(_file), PlainSerializer(_file_name)]
FileOrFolder = Annotated[Path, BeforeValidator(_file_or_folder), PlainSerializer(_file_name)]


def locate(source: str | Path) -> Path:
    """The file of a scenario given by its path or its bundled name."""
    bundled = {path.stem: path for path in sorted((BUNDLE / "scenarios").glob("*.yaml"))}
    if Path(source).is_file():
        return Path(source)
    if str(source) in bundled:
        return bundled[str(source)]
    raise InputError(f"{source}: no such file. The bundled scenarios are {listed(bundled)}.")


def _read(source: Given) -> tuple[Document, Any]:
    if isinstance(source, Mapping):
        return Document(Path("scenario")), own_copy(source)
    if not isinstance(source, str | Path):
        mend = "Give its path or a mapping, with a model of your own under the key `model`."
        raise InputError(f"A {type(source).__name__} is not a scenario. {mend}")
    document = Document(locate(source))
    data = document.parse(read_text(document.path).replace("\xa0", " "))
    if not isinstance(data, dict):
        raise InputError(f"{document.path} holds no 'key: value' lines. Start from a bundled one.")
    return document, data


def load[S: Section](source: Given, schema: type[S], overrides: Overrides = ()) -> S:
    """Read a scenario, apply KEY=VALUE overrides, and check it."""
    document, data = _read(source)
    for key, value in pairs(overrides):
        document.override(data, key, value)
    home = document.path.parent
    folders = home, Path(str(data.get("written_in") or home))
    try:
        section = schema.model_validate(data, context={"folders": folders})
    except ValidationError as error:
        problems = (document.blame(*explain(problem)) for problem in error.errors()[:MOST_ERRORS])
        raise InputError("\n".join(problems)) from None
    section._document = document
    return section


def pairs(overrides: Overrides) -> Iterator[tuple[str, object]]:
    """Each override's dotted key and its value."""
    if isinstance(overrides, Mapping):
        yield from overrides.items()
        return
    for override in [overrides] if isinstance(overrides, str) else overrides or ():
        key, equals, text = override.partition("=")
        if not equals:
            raise InputError(f"--set {override}: write KEY=VALUE, as in --set time.days=60.")
        yield key, CommandLineText(text)


def explain(problem: Any) -> tuple[Keys, str]:
    """The keys that a pydantic error is about, and its message in the words of a YAML file."""
    keys = tuple(key for key in problem["loc"] if not str(key).startswith(("<", "[key]")))
    if error := problem.get("ctx", {}).get("error"):
        return (*keys, *getattr(error, "keys", ())), str(error)
    if problem["type"] == "missing":
        return keys, "this is missing. Add it."
    if problem["type"] in ("model_type", "dict_type"):
        return keys, "this should hold 'key: value' pairs."
    if problem["type"].startswith("int_"):
        return keys, f"this should be a whole number, but it is {problem['input']}."
    if keys == ("format",):
        return keys, "this release does not read that format. Upgrade msirv-fenicsx."
    given = str(problem["input"])[:60]
    return keys, f"{problem['msg'].replace('Input should', 'this should')}, but it is {given}."
