"""What a reading did with a file: which column served which role, and where each row went."""

from collections import Counter
from dataclasses import dataclass, field

from ...errors import InputError
from ...language import tr

FEW_ROWS = 5  # So many rows may be slips in any file,
FEW_SHARE = 0.01  # and this share of a long one's.


@dataclass
class Receipt:
    """It is filled in as the file is read. `rows` is `counted` plus all that are `left_out`."""

    file: str
    rows: int = 0
    """Under the header, and not empty."""
    counted: int = 0
    left_out: Counter[str] = field(default_factory=Counter)
    """The number of rows, by the reason."""
    roles: dict[str, str] = field(default_factory=dict)
    """For each role, the names of the columns that served it."""
    warnings: list[str] = field(default_factory=list)
    """What may make the counts wrong. Each is among the reading's notes too."""

    def leave_out(self, rows: int, reason: str) -> None:
        """Account for some rows that are not counted."""
        if rows:
            self.left_out[reason] += int(rows)

    def on_columns(self) -> list[str]:
        """A line for each role."""
        meanings = _meanings()
        return [f"{meanings[role]}: {self.roles[role]}" for role in meanings if role in self.roles]

    def on_rows(self) -> list[str]:
        """A line for all rows, one for the counted, and one for each reason to leave some out."""
        lines = [tr("rows: {n:,}", n=self.rows), tr("counted: {n:,}", n=self.counted)]
        for reason, rows in self.left_out.most_common():
            lines.append(tr("left out, {reason}: {n:,}", reason=reason, n=rows))
        return lines


def _meanings() -> dict[str, str]:
    """Each role as a reader sees it. Those after the rainfall cannot be stated with --column."""
    return {
        "date": tr("date"),
        "year": tr("year"),
        "onset": tr("onset"),
        "notified": tr("notified"),
        "entered": tr("entered"),
        "closed": tr("closed"),
        "count": tr("count"),
        "town": tr("town"),
        "region": tr("region"),
        "disease": tr("disease"),
        "class": tr("class"),
        "temperature": tr("temperature"),
        "rainfall": tr("rainfall"),
        "estimate": tr("InfoDengue's estimate"),
        "hour": tr("hour"),
        "groups": tr("added up over"),
        "repeats": tr("repeats are told by"),
        "trap": tr("trap"),
        "point": tr("coordinates"),
        "plan": tr("measure"),
    }


def are_few(slips: float, rows: float) -> bool:
    """Whether so many of a file's rows can be taken for slips."""
    return slips <= max(FEW_ROWS, FEW_SHARE * rows)


@dataclass
class Faults:
    """Badly written rows. One costs a table of counts a week, but a list only one case.

    So they are gathered until it is known what kind of file it is.
    """

    first: InputError | None = None
    rows: int = 0
    unread: list[int] = field(default_factory=list)
    """The lines of those whose cells cannot be told apart."""

    def add(self, line: int, message: str, unread: bool = False) -> None:
        """Keep a row's fault, with the message that would refuse the file."""
        self.first = self.first or InputError(message)
        self.rows += 1
        if unread:
            self.unread.append(line)
