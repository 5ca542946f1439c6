"""`msirv sir` and `msirv forecast`."""

from argparse import Namespace
from collections.abc import Iterable
from datetime import date
from math import isnan
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..runtime.progress import tracking
from .console import note, say, table
from .parser import reading_options

NOWCAST_ROWS = 4  # The newest weeks that are printed. nowcast.csv has them all.


def sir(args: Namespace) -> None:
    """Run a SIR scenario, and print its peak and final size."""
    from ..jobs.sir import sir

    out = args.out or Path("results", Path(args.scenario).stem)
    result = sir(args.scenario, args.set or (), out)
    _notes(result.notes)
    peak = result.I.argmax()
    people = result.S[0] + result.I[0] + result.R[0]
    infected = result.S[0] - result.S[-1]
    say(f"Peak: {result.I[peak]:,.0f} infected on day {result.days[peak]:g}, {result.dates[peak]}")
    say(f"New infections by {result.dates[-1]}: {infected:,.0f}, {infected / people:.1%} of people")
    say(f"Results are in {out}")


def forecast(args: Namespace) -> None:
    """Forecast, backtest or follow the paper, and print a table."""
    if args.paper and (args.backtest is not None or args.weeks is not None):
        raise InputError(
            "--paper has its own validation and always predicts 25 weeks. "
            "Leave out --backtest and --weeks, or leave out --paper."
        )
    options = reading_options(args)
    options |= {"fresh": args.fresh, "seed": args.seed, "language": args.language}
    options["out"] = args.out or Path("results", f"{Path(args.file).stem}-forecast")
    for name in "threshold", "export":
        if getattr(args, name) is None:
            continue
        if args.paper or args.backtest is not None:
            raise InputError(
                f"--{name} is for a forecast. Leave it out, or --paper and --backtest."
            )
        options[name] = getattr(args, name)
    if args.weeks is not None:
        options["weeks"] = args.weeks
    if args.paper:
        _paper(Path(args.file), options)
    elif args.backtest is not None:
        _backtest(Path(args.file), args.backtest, options)
    else:
        _forecast(Path(args.file), options)
    say(f"Results are in {options['out']}")


def _notes(notes: Iterable[str]) -> None:
    for text in notes:
        note(text)


def _forecast(file: Path, options: dict[str, Any]) -> None:
    from ..jobs.forecast import forecast
    from ..report.answers import chance

    made = forecast(file, **options)
    _notes(made.notes)
    header = ["week of", "median", *(f"{size}%" for size in made.lower)]
    now = made.nowcast
    if now and not now.whole:
        say(f"Nowcast, as of {now.as_of}:")
        reported = ("-" if isnan(count) else f"{count:,.0f}" for count in now.reported)
        rows = [
            [*row, count]
            for row, count in zip(_weeks(now.weeks, now.quantiles), reported, strict=True)
        ]
        table([*header, "so far"], rows[-NOWCAST_ROWS:])
        say("Forecast:")
    rows = _weeks(made.dates, made.quantiles)
    if (threshold := options.get("threshold")) is not None:
        header.append(f"over {threshold:,}")
        for row, share in zip(rows, made.chance_above(threshold), strict=True):
            row.append(chance(share))
    table(header, rows)


def _weeks(sundays: Iterable[date], quantiles: Any) -> list[list[str]]:
    """A row a week: its date, the median and the intervals."""
    from ..weekly.quantiles import INTERVALS, MEDIAN, ends

    rows = []
    for sunday, of_week in zip(sundays, quantiles, strict=True):
        intervals = ("{:,.0f}–{:,.0f}".format(*of_week[ends(size)]) for size in INTERVALS)
        rows.append([str(sunday), f"{of_week[MEDIAN]:,.0f}", *intervals])
    return rows


def _backtest(file: Path, since: str, options: dict[str, Any]) -> None:
    from ..jobs.forecast import backtest

    with tracking("week") as progress:
        result = backtest(file, since, progress=progress, **options)
    _notes(result.notes)
    regional = [score for score in result.region_scores if not score.horizon]
    header = ["method", "weeks ahead", "forecasts", "WIS", "of persistence", "RMSE"]
    rows = (
        [
            f"{score.method}, by region" if score in regional else score.method,
            str(score.horizon or "all"),
            str(score.count),
            f"{score.wis:,.2f}",
            "-" if score.relative_wis is None else f"{score.relative_wis:.3f}",
            f"{score.rmse:,.1f}",
            *(f"{share:.1%}" for share in score.coverage.values()),
        ]
        for score in (*result.scores, *regional)
    )
    table([*header, "in 50%", "in 80%", "in 90%", "in 95%"], rows)


def _paper(file: Path, options: dict[str, Any]) -> None:
    from ..jobs.forecast import paper
    from ..weekly.forecasting.paper import REPORTED_RMSE

    trials, notes = paper(file, **options)
    _notes(notes)
    say("RMSE on the last 10% of the year, in cases and standardised by the first 90%:")
    rows = []
    for trial in trials:
        errors = (trial.rmse, trial.baseline_rmse)
        cells = (f"{error / unit:,.2f}" for unit in (1, trial.deviation) for error in errors)
        rows.append([trial.name, *cells, str(REPORTED_RMSE)])
    table(["series", "LSTM", "persistence", "LSTM, std.", "persistence, std.", "paper"], rows)
