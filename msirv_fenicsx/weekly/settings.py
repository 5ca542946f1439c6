"""The statistical model's settings that were chosen on data or assumed, each with its origin.

docs/statistics.md has the equations. What a script learns lies in a file of its own: the networks'
weights, the calibration, and the usual delays. The level's rule is in level.py, and the fit's
priors are in scenario/fitted.py and inference/drift.py. Limits on work stand beside their code.
"""

# A list's delays. Standard deviations of the log hazard of being entered, and the ranges of their
# correlations. Chosen by verification/nowcast_lists.py on the even years.
OFFICE_SD = 0.15  # This office against the usual one, at all delays,
SHORT_DELAY_SD = 1.1  # and at its short delays.
SHORT_DELAY_RANGE = 1.0  # In log(1 + weeks of delay).
OFFICE_DRIFT_SD = 0.35  # The slow change of its short delays, as when an epidemic swamps it.
OFFICE_DRIFT_WEEKS = 6.0
PERIOD_SD = 0.09  # One period's typing at all delays,
BACKLOG_SD = 0.15  # at similar delays, as when a backlog is cleared,
BACKLOG_RANGE = 1.5
CELL_SD = 0.15  # and at one delay.
VOLATILITIES = 0.5, 1.0, 1.7  # Factors on all that changes in time. The likeliest is taken.
LAPSE_SD = 1.0  # The newest period's typing, when it stops or catches up,
LAPSE_ODDS = 0.1  # which has these odds.
HOLIDAY_EFFECT = 0.3  # What a holiday on a working day takes off its period's log hazard.

# The delays of weekly counts. Standard deviations are of the log cumulative hazard.
# Chosen by verification/nowcast_infodengue.py on the towns of even code.
TOWN_SD = 0.35  # A town against the usual, in all weeks alike.
NEWEST_WEEK_SD = 1.7  # Its newest week strays further,
SETTLING_WEEKS = 3.0  # half as far when so many weeks older,
WEEK_RANGE = 2.0  # and together with those about so many weeks apart.
ESTIMATE_SD = 0.5  # The error of the completeness that InfoDengue's estimate implies,
ESTIMATE_RANGE = 3.0  # which weeks so far apart share.
BEHIND_CHANCE = 0.08  # That the town has a backlog which the estimate has not seen,
BEHIND_BY = 0.4  # and what that takes off the log cumulative hazard, give or take as much.
STALL_CHANCE = 0.18  # That a town's feed has stalled,
STALL_WEEKS = 1, 2, 4, 8  # for so many weeks,
STALLED_LOG_HAZARD = -2.5  # with this log cumulative hazard since,
STALLED_SD = 2.0  # which has this standard deviation.
STOP_CHANCE = 0.1  # That the last empty weeks are so because the feed stopped altogether.
INFODENGUE_WIDENING = 1.2  # Of the final counts' logs, which makes the 90% intervals hold.

# Assumed.
CUT_OFF_CHANCE = 0.01  # That a list's last empty weeks were left out of the export.
UNREVISED_CHANCE = 0.1  # That InfoDengue's file, with no date and no estimate, is an old one.
WEEKDAYS_SD = 0.25  # Of the log cumulative hazard in a week that lacks only its last days.

# Counts that tell nothing of their delay. The standard deviations were chosen as a list's were.
# The chances are assumed: few offices are now as slow as Rio's was.
FRESH_CHANCES = {"typed": 0.2, "infodengue": 0.45, "notified": 0.35}
FRESH_TOWN_SD = 0.25
FRESH_NEWEST_WEEK_SD = 1.3

# Probable cases. Recife's yearly shares of discarded cases ran from 32% to 69%, which is 0.8 either
# side of their middle in the logit. A few weeks' share strays further: see nowcast_probable.py.
DISCARDED_LOGIT_SD = 1.0

# The log of the weekly cases, as a damped trend. Shocks are weekly standard deviations.
# The nowcast has three, from smooth to rough, as (damping, shock). Chosen as a list's delays were.
NOWCAST_TRENDS = (0.9, 0.05), (0.8, 0.09), (0.7, 0.19)
# The forecast's is assumed. The networks learned from its filter, so a change needs new weights.
DAMPING = 0.8  # The share of the growth that lasts a week.
LEVEL_SHOCK = 0.10
GROWTH_SHOCK = 0.035
REPORTING_SD = 0.07  # Of a large count's log, about its level.

# The town's own regression and trend. Assumed.
ERROR_DEGREES_OF_FREEDOM = 5  # Outbreaks and lapses in reporting are not normal.
STRAY_VARIANCE = 0.02  # By which the level strays from a forecast in a week,
STRAY_POWER = 1.2  # and its growth with the weeks ahead.
RIDGE_WEEKS = 20  # The pull of the slopes towards 0, in weeks of some 50 cases.
ERROR_MEMORY_WEEKS = 100  # Over which an old error stops counting for the spread.
USUAL_ERRORS = 5  # So many errors of the expected size steady the spread of a short series.
LARGEST_ERROR = 4  # In expected errors, so that one lapse does not widen years of intervals.

# From the nowcast to the forecast. Chosen by verification/nowcast_infodengue.py, as above.
LEAST_SEEN = 0.01  # One forecast starts from the last week of this completeness,
WELL_KNOWN = 0.6  # and another from the last whose 80% interval is this narrow in logs,
MOST_EARLIER = 3  # if that is not more weeks earlier.
NOWCAST_ERROR_SHARE = 0.6  # The networks allow for noisy counts already, and take this much more.

# The climatology. Chosen by the WIS of every other state and some large towns, 2013 to 2024.
CLIMATE_YEARS = 5  # Over which the past stops counting,
TODAY_WEEKS = 4  # and over which it stops standing for today.
SAME_DATE_WEEKS = 3  # Either side of a date, the weeks that stand for it.
WAVE_AMPLITUDE = 1.15  # Brazil's season is a wave in the logs,
WAVE_PEAK = 1.4  # which peaks at this time of year, in radians: early April.
DEPARTURE_WEEKS = 60  # Over which today's departure from the usual fades.
EXHAUSTION = 0.33  # A large year leaves fewer to infect: this share of its excess is taken off.
OWN_VARIANCE = 0.8  # The variance of the logs is this share of the place's own,
COMMON_SD = 0.46  # and a part common to all,
COMMON_SD_AT_PEAK = 0.13  # which is so much larger at the peak,
UNSURE_YEARS = 4  # and is doubled with about so many years of history.
UNBLENDED_WEEKS = 4  # Weeks ahead in which the climatology has no say,
PASSAGE_WEEKS = 20  # and further weeks over which it takes over.

# Shapes for the calibration, assumed from the errors of large towns that are not reported on.
# The season's bias begins after four weeks, as it made forecasts from InfoDengue's files worse.
BIAS_WEEKS = 4, 12, 25  # The weeks ahead at which it begins, peaks and ends.
HEIGHT_OF_RISE = 0.2  # The origin's time of year at which it is largest, in radians: late January.
LEAST_SMOOTH_SHARE = 0.25  # Of a week's variance, which neither the nowcast nor counting explains.

# The regions' risks. Chosen by verification/fit_recife.py on 2015 to 2018.
LASTING_STEP = 0.045  # Of the lasting part's walk, in a week: a third in a year.
NEIGHBOURLY = 0.5  # The share of the fading part's variance that neighbours have in common.
NEIGHBOUR_DECAY = 0.2  # Of a conditional autoregression (Besag 1974): a reach of two borders.
EVIDENCE_HALF_LIFE = 52  # Weeks. A town changes, so old weeks say less of its hyperparameters.
# With no map these are not learned. The first allows for regions of unknown size, and is assumed.
# The others are about what Recife's fits of 2019 to 2022 learn.
RISKS_WITH_NO_MAP = {
    "regional_exposure": 2.0,
    "regional_drift": 0.6,
    "regional_memory": 5.0,
    "split_dispersion": 1000.0,
}
