"""Rows that are badly written. One costs a table of counts a week, but a list only one case."""

from dataclasses import dataclass, field

from ..errors import InputError

FEW_ROWS = 5  # So many rows may be slips in any file,
FEW_SHARE = 0.01  # and this share of a long one's.


def are_few(slips: float, rows: float) -> bool:
    """Whether so many of a file's rows can be taken for slips."""
    return slips <= max(FEW_ROWS, FEW_SHARE * rows)


@dataclass
class Faults:
    """They are gathered until it is known what kind of file it is."""

    first: InputError | None = None
    lines: list[int] = field(default_factory=list)
    """Of every faulty row,"""
    unread: list[int] = field(default_factory=list)
    """and of those whose cells cannot be told apart."""

    def add(self, line: int, message: str, unread: bool = False) -> None:
        """Keep a row's fault, with the message that would refuse the file."""
        self.first = self.first or InputError(message)
        self.lines.append(line)
        if unread:
            self.unread.append(line)

    def refuse_any(self) -> None:
        """Raise the first fault, if there is one."""
        if self.first:
            raise self.first

    def refuse_many(self, rows: int) -> None:
        """Likewise, unless they are few among so many sound rows."""
        if not are_few(len(self.lines), rows) or len(self.unread) >= rows:
            self.refuse_any()
