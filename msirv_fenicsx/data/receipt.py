"""What a reading did with a file: which column served which role, and where each row went."""

from collections import Counter
from dataclasses import dataclass, field

from ..language import tr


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
    """Each role as a reader sees it. The last four cannot be stated with --column."""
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
    }
