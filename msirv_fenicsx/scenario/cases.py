"""A scenario's case files, each with what it states of how to read them."""

from dataclasses import replace
from typing import Any

from pydantic import SerializerFunctionWrapHandler, model_serializer, model_validator

from ..data.choices import Choices
from .document import FileOrFolder, Section
from .values import Columns, Several


class CaseFiles(Section):
    """Files that are read alike. Each key but `file` is the flag of the same name."""

    file: Several[FileOrFolder]
    place: str | None = None
    disease: str | None = None
    probable: bool | None = None
    columns: Columns | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_a_path(cls, data: Any) -> Any:
        if not isinstance(data, dict | CaseFiles):
            return {"file": data}
        if isinstance(data, dict) and isinstance(data.get("place"), int):  # A code, from Python.
            return data | {"place": str(data["place"])}
        return data

    @model_serializer(mode="wrap")
    def _as_a_path(self, dump: SerializerFunctionWrapHandler) -> Any:
        """One file of which nothing is stated is written as its path."""
        keys = {key: value for key, value in dump(self).items() if value is not None}
        return keys["file"][0] if [*keys] == ["file"] and len(self.file) == 1 else keys

    def under(self, flags: Choices) -> Choices:
        """How to read these files. A flag overrules its key."""
        columns = dict(self.columns or {})
        if flags.column:
            columns = {
                role: name for role, name in columns.items() if role not in ("date", "count")
            }
        return replace(
            flags,
            place=flags.place or self.place,
            disease=flags.disease or self.disease,
            probable=flags.probable or bool(self.probable),
            columns=columns | dict(flags.columns),
        )
