"""The transpose of measures/campaigns.py: how far a campaign reaches, and its stock of doses.

A stock is given on schedule whatever the state, so its rate is not free. That constraint has a
Lagrange multiplier: what one more dose in the step adds to the total. Arrays have a row for each
campaign.
"""

from collections.abc import Callable

import numpy as np

from ..arrays import Floats
from ..measures.campaigns import Campaigns, Dosing
from .steps import Weights
from .tape import Step

ROUNDS = 2
"""Each leaves of the multiplier's error about the share that a step vaccinates."""

Through = Callable[[Weights], tuple[Floats, Floats]]
"""Takes the derivative through a step's solves, with some weights on its integrals."""


class BackDosing:
    """Holds the multipliers, and the derivative by the campaigns' `reach` as a step left it."""

    def __init__(self, campaigns: Campaigns, weights: Weights, row_of_rate: int) -> None:
        self.campaigns = campaigns
        self.weights = weights
        self.row_of_rate = row_of_rate
        self.owned = campaigns.space.owned
        self.multipliers = np.zeros_like(campaigns.stocks)
        self.by_reach = np.zeros((len(campaigns.all), self.owned))

    def back(self, step: Step, dosing: Dosing, through: Through) -> tuple[Floats, Floats, Floats]:
        """What `through` gives; and the derivative by the log of each campaign's rate or doses."""
        campaigns = self.campaigns
        length = step.end - step.start
        shares = campaigns.at_nodes(dosing.shares)
        reach = dosing.reach[:, : self.owned]
        rate_slope = 1 / (length * (1 - shares * reach / 2) ** 2)
        by_share_later, by_reach_later = self._through_the_reach(shares, reach, length)
        at_risk = campaigns.model.at_risk
        weights = dict(self.weights)
        multipliers = np.zeros((1, 1))

        for _ in range(ROUNDS if dosing.on_schedule.any() else 1):
            if dosing.on_schedule.any():
                multipliers = campaigns.at_nodes(self.multipliers * dosing.on_schedule)
                by_doses = (multipliers * dosing.rates).sum(axis=0).squeeze()
                weights[at_risk] = self.weights[at_risk] - by_doses
            by_state, slopes = through(weights)
            by_share = slopes[self.row_of_rate] * rate_slope * reach + by_share_later
            doses_slope = campaigns.integral(rate_slope * reach, dosing.at_risk)
            gains = campaigns.integral(by_share, np.ones(self.owned))
            np.divide(gains, doses_slope, out=self.multipliers, where=dosing.on_schedule)

        by_rate = slopes[self.row_of_rate] - multipliers * dosing.at_risk
        self.by_reach = by_rate * rate_slope * shares + by_reach_later
        # A share q has the rate q / (1 − q/2) Δt; and a stock's share gives the doses that it gave.
        by_log = np.divide(
            dosing.vaccinated,
            doses_slope,
            out=dosing.shares * (1 - dosing.shares / 2),
            where=dosing.on_schedule,
        )
        return by_state, slopes, by_share * campaigns.at_nodes(by_log)

    def _through_the_reach(
        self, shares: Floats, reach: Floats, length: float
    ) -> tuple[Floats, Floats]:
        """By the step's share and by its reach, through the reach that it leaves."""
        if not self.campaigns.local:
            return self.by_reach * 0, self.by_reach * 0
        unmixed = np.exp(-self.campaigns.mixing_rate[: self.owned] * length)
        by_left = self.by_reach * unmixed / (1 - reach * shares) ** 2
        return -by_left * reach * (1 - reach), by_left * (1 - shares)
