"""Learn the usual delays and the usual season, from which a nowcast starts.

    python verification/learn_usual.py DATA

It writes weekly/nowcasting/usual.json. A delay is, for each day since a week's Sunday, the
share of the week's final count that is in. The delays come from Rio's even years, and InfoDengue's
towns of even code outside Espírito Santo; the season from Brazil's towns to 2020. A week or a town
counts as the square root of its cases, so that no one epidemic decides.
"""

import json
import sys
from datetime import date
from pathlib import Path

import numpy as np
from brazil import read_brazil
from delays import STALLING_STATE, half_of, rows_of, vintages

from msirv_fenicsx.arrays import Floats
from msirv_fenicsx.weekly.nowcasting.usual import FILE, SEASON_LEARNED_TO, harmonics

CREDIT = (
    "Learned from the dengue notifications of Rio de Janeiro and of Brazil (Ministério da Saúde, "
    "SINAN), and from weekly vintages of InfoDengue (Fiocruz, FGV)."
)
WEEKS = 12
DAYS = np.arange(7 * WEEKS)


def of_rio(rows: list[dict[str, str]], column: str) -> Floats:
    """The share by day, for the delay from onset to this column's date."""
    pairs = []
    for row in filter(lambda row: row[column], rows):
        onset = date.fromisoformat(row["DT_SIN_PRI"])
        delay = (date.fromisoformat(row[column]) - onset).days
        if 0 <= delay <= 365 and half_of(onset.year) == "settings":
            week, weekday = divmod(onset.toordinal(), 7)
            pairs.append((week, weekday + delay))
    weeks, ages = np.array(pairs).T
    by_age = np.bincount(ages, 1 / np.sqrt(np.bincount(weeks)[weeks]))
    return by_age.cumsum()[DAYS] / by_age.sum()


def of_infodengue(data: Path) -> Floats:
    """A vintage shows its newest week as it stood on its Saturday."""
    entered = np.zeros(WEEKS)
    due = np.zeros(WEEKS)
    for vintage in vintages(data):
        if half_of(int(vintage.code)) == "settings" and vintage.code[:2] != STALLING_STATE:
            final = vintage.final[: len(vintage.reported)][::-1][:WEEKS]
            if np.isfinite(final).all():
                entered += vintage.reported[::-1][:WEEKS] / np.sqrt(final.clip(1))
                due += np.sqrt(final)
    return np.interp(DAYS, [-1, *DAYS[6::7]], [0, *np.maximum.accumulate(entered / due)])


def season(data: Path) -> Floats:
    """The coefficients of the harmonics in the log of the towns' weighted cases."""
    history = read_brazil(data).history
    history = history[: history.week_of(SEASON_LEARNED_TO) + 1]
    cases = history.cases @ (1 / np.sqrt(history.cases.sum(axis=0).clip(1)))
    sundays = history.start.toordinal() + 7 * np.arange(len(history))
    design = np.column_stack([np.ones(len(history)), harmonics(sundays)])
    coefficients, *_ = np.linalg.lstsq(design, np.log(cases))
    return coefficients[1:]


def main(data: str) -> None:
    """Write the file."""
    rio = rows_of(Path(data, "delays/rio_2010-2014.csv.gz"))
    shares = {
        "typed": of_rio(rio, "DT_DIGITA"),
        "notified": of_rio(rio, "DT_NOTIFIC"),
        "infodengue": of_infodengue(Path(data)),
    }
    rounded = {delay: by_day.round(4).tolist() for delay, by_day in shares.items()}
    coefficients = season(Path(data)).round(3).tolist()
    learned = {"format": 1, "credit": CREDIT, "season": coefficients, "shares": rounded}
    FILE.write_text(json.dumps(learned, ensure_ascii=False) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
