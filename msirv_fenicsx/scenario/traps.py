"""A scenario's files of trap readings, each with what it states of how to read them."""

from typing import Annotated, Any, Literal

from pydantic import (
    BeforeValidator,
    SerializerFunctionWrapHandler,
    model_serializer,
    model_validator,
)

from ..text import fold
from .document import File, Section
from .values import Columns, Several


class TrapFile(Section):
    """Files that are read alike."""

    file: Several[File]
    kind: Annotated[Literal["eggs", "adults"], BeforeValidator(lambda x: fold(str(x)))] | None = (
        None
    )
    """What the counts are of, if the columns' names do not say."""
    columns: Columns | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_a_path(cls, data: Any) -> Any:
        return data if isinstance(data, dict | TrapFile) else {"file": data}

    @model_serializer(mode="wrap")
    def _as_a_path(self, dump: SerializerFunctionWrapHandler) -> Any:
        """One file of which nothing is stated is written as its path."""
        keys = {key: value for key, value in dump(self).items() if value is not None}
        return keys["file"][0] if [*keys] == ["file"] and len(self.file) == 1 else keys
