"""The LSTM recipe of Campos, Pedrosa and Cristino, on the last year of a case file."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...arrays import Floats
from ...data.cases import Choices
from ...data.cases.loading import read_case_table
from ...errors import InputError
from ...language import tr
from ..history import History
from ..record import read_record

REPORTED_RMSE = 0.8
TRAINING_SHARE = 0.9
FEWEST_WEEKS = 20


@dataclass(frozen=True, eq=False)
class Trial:
    """One disease: its year, and what the LSTM predicted from the first `trained` weeks of it."""

    name: str
    year: History
    trained: int
    predicted: Floats

    @property
    def deviation(self) -> float:
        """The standard deviation of the training weeks, which standardises the series."""
        return float(np.nanstd(self.year.cases[: self.trained]))

    @property
    def rmse(self) -> float:
        """The LSTM's error on the validation weeks, in cases."""
        return self._error(self.predicted[: len(self.year) - self.trained])

    @property
    def baseline_rmse(self) -> float:
        """Likewise for repeating the last count of the training weeks."""
        training = self.year.cases[: self.trained]
        return self._error(training[~np.isnan(training)][-1])

    def _error(self, predicted: Floats) -> float:
        return float(np.sqrt(np.nanmean((self.year.cases[self.trained :] - predicted) ** 2)))


def last_years(file: Path, choices: Choices, fresh: bool) -> tuple[dict[str, History], list[str]]:
    """The last 52 whole weeks of each series that the recipe can learn from."""
    table = read_case_table(file, choices)
    diseases = [table.header[i] for i in table.matching("dengue|chikungunya|zika")]
    several = len(diseases) > 1 and not (choices.disease or "count" in table.stated)
    years = {}
    notes = []
    for chosen in diseases if several else [choices.column]:
        record = read_record(file, replace(choices, column=chosen), fresh)
        name = chosen or choices.disease or tr("cases")
        year = record.history[max(record.whole_weeks - 52, 0) : record.whole_weeks]
        training = year.cases[: round(TRAINING_SHARE * len(year))]
        training = training[~np.isnan(training)]
        notes += [note for note in record.notes if note not in notes]
        if len(training) >= FEWEST_WEEKS and training.std() > 0:
            years[name] = year
        else:
            notes.append(tr("{name} is left out: too few weeks, or all alike.", name=name))
    if not years:
        raise InputError(
            f"{file}: the paper's recipe needs {FEWEST_WEEKS} weeks to train on in the file's last "
            "year, and not all alike. Leave out --paper to get a simpler forecast."
        )
    return years, notes


def continued(name: str, year: History, seed: int) -> Trial:
    """Train on most of a year, and predict what follows."""
    from .lstm import continue_as_in_the_paper

    training = year.cases[: round(TRAINING_SHARE * len(year))]
    mean = np.nanmean(training)
    deviation = np.nanstd(training)
    predicted = mean + deviation * continue_as_in_the_paper((training - mean) / deviation, seed)
    return Trial(name, year, len(training), predicted)
