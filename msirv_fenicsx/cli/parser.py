"""The commands and their flags. Nothing heavy is loaded here."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from ..runtime.parallel import launched_as
from ..version import __version__


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        if launched_as()[0] == 0:
            super().error(message)
        self.exit(2)


_FLAGS: dict[str, dict[str, Any]] = {
    "scenario": {"metavar": "SCENARIO", "help": "a YAML file, or a bundled name"},
    "--set": {
        "action": "append",
        "default": [],
        "metavar": "KEY=VALUE",
        "help": "override a dotted key, as in time.days=60; may be repeated",
    },
    "--out": {"type": Path, "metavar": "DIR", "help": "where to write (default: under results/)"},
    "--model": {
        "action": "append",
        "default": [],
        "metavar": "FILE.py",
        "help": "run this file, and register the models that it defines; may be repeated",
    },
    "--place": {
        "metavar": "CODE_OR_NAME",
        "help": "the place to take from a file of several, or all",
    },
    "--column": {
        "action": "append",
        "metavar": "[ROLE=]NAME",
        "help": "a column's role: onset, notified, entered, closed, date, year, count, town, "
        "region, disease, class, temperature, rainfall, age, admitted, admission, outcome, "
        "serotype or district; with none, it is the counts or the dates; may be repeated",
    },
    "--iso-weeks": {"action": "store_true", "help": "its weeks are those of ISO 8601, from Monday"},
    "--as-of": {"metavar": "DATE", "help": "use only what was known on this day"},
    "--disease": {
        "metavar": "NAME",
        "help": "the disease to take from a file of several, or all (default: dengue)",
    },
    "--probable": {"action": "store_true", "help": "leave out a list's discarded notifications"},
    "--sparse": {"action": "store_true", "help": "a week or day with no row had no cases"},
    "--cumulative": {"action": "store_true", "help": "the counts are running totals"},
    "--fresh": {"action": "store_true", "help": "the newest weeks are still being reported"},
    "--seed": {"type": int, "default": 0, "metavar": "N", "help": "seed of the random numbers"},
    "--region-field": {"metavar": "NAME", "help": "the field that names the regions"},
    "--select": {"metavar": "CODE_OR_NAME", "help": "the municipality to take, or FIELD=VALUE"},
    "--layer": {"metavar": "NAME", "help": "the layer to take from a file of several"},
    "--crs": {"metavar": "CODE", "help": "the file's coordinate system, as in EPSG:31983"},
}
_TABLE = (
    *("--place", "--column", "--iso-weeks", "--as-of"),
    *("--disease", "--probable", "--sparse", "--cumulative"),
)
"""How to read case files: the fields of `Choices`."""
_GIS = ("--region-field", "--select", "--layer", "--crs")


def parser() -> argparse.ArgumentParser:
    """Each command sets `job`, its function's place as "module.name" in this package."""
    main = _Parser(prog="msirv", description="Dengue on the real map of a municipality.")
    main.add_argument("--version", action="version", version=f"msirv-fenicsx {__version__}")
    commands = main.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(job: str, text: str, *flags: str) -> Any:
        sub = commands.add_parser(
            job.split(".")[1], help=text, description=text, allow_abbrev=False
        )
        sub.set_defaults(job=job)
        for flag in (*flags, "--model"):
            sub.add_argument(flag, **_FLAGS[flag])
        return sub.add_argument

    text = "make the weekly bulletin of one town, or of many"
    add = command("bulletin.bulletin", text, "--set", *_TABLE, "--fresh", "--seed", "--out")
    add("scenarios", nargs="+", metavar="SCENARIO", help="a YAML file that names its `cases`")

    add = command(
        "spatial.run", "simulate a scenario and write a report", "scenario", "--set", "--out"
    )
    add("--resume", action="store_true", help="go on from the checkpoint of an interrupted run")
    add("--plan", metavar="NAME", help="run this one of the scenario's plans too")

    add = command("start.init", "write a scenario to start from, or fetch a town's")
    add("file", type=Path, metavar="FILE.yaml", help="or a folder, for many towns")
    add("--boundary", type=Path, metavar="FILE", help="your town's GIS file")
    add("--town", metavar="NAME", help='fetch its files: "NAME, UF", or its IBGE code')
    add("--state", metavar="UF", help="fetch each of its towns, into a folder")
    text = "bring the fetched cases and weather up to today"
    add("--update", action="store_true", default=None, help=text)
    add("--from", dest="first", metavar="DATE", help="the first day (default: this season's)")
    add("--to", dest="last", metavar="DATE", help="the last day, which may lie ahead")
    add(
        "--disease",
        type=str.lower,
        choices=["dengue", "chikungunya", "zika"],
        help="default: dengue",
    )
    add(
        "--weather",
        choices=["open-meteo", "nasa-power"],
        help="default: the first, else the second; for a state, the second",
    )

    add = command("start.mesh", "mesh a boundary, and draw the mesh", *_GIS)
    add(
        "boundary", type=Path, metavar="BOUNDARY", help="GeoJSON, Shapefile, KML, GeoPackage or zip"
    )
    add("--size", default="0.5", metavar="KM", help="the side of a triangle (default: 0.5)")
    add("--out", type=Path, required=True, metavar="FILE.msh")

    add = command("start.view", "show a field of a finished run, or save it")
    add("folder", type=Path, metavar="DIR", help="the run's output folder")
    add("--field", metavar="NAME", help="default: the infectious")
    text = "one or more (default: the peak)"
    add("--day", type=int, nargs="+", action="extend", metavar="N", help=text)
    text = "the ends of the colour scale (default: from 0 to the highest value)"
    add("--range", type=float, nargs=2, metavar=("LOW", "HIGH"), help=text)
    text = "save a .png or .pdf picture, a .gif animation or a .tif GeoTIFF, and open no window"
    add("--out", type=Path, metavar="FILE", help=text)

    text = "compare plans with doing nothing"
    add = command("spatial.compare", text, "scenario", "--set", "--out")
    add("--rank-by", default="cases", metavar="WHAT", help="cases (the default) or hospital_stays")

    text = "find where a budget does the most good"
    add = command("spatial.target", text, "scenario", "--set", "--out")
    add("--plan", required=True, metavar="NAME", help="the plan to place")
    text = "in the unit of its costs, or in people; crews with `order: best` need none"
    add("--budget", metavar="AMOUNT", help=text)

    flags = *_TABLE, "--fresh", "--seed", "--out"
    text = "estimate from the counts what past measures achieved"
    add = command("evaluation.evaluate", text, "scenario", "--set", *flags)
    text = "work done, as date,region,premises (default: the scenario's `interventions`)"
    add("--work", type=Path, metavar="FILE", help=text)
    add("--outcome", choices=["cases", "traps"], default="cases", help="default: cases")

    add = command("spatial.fit", "fit a scenario to reported cases", "scenario", "--set", *flags)
    text = "weekly cases, or a case export; may be repeated (default: the scenario's `cases`)"
    add("--cases", type=Path, action="append", metavar="FILE", help=text)
    add("--until", metavar="DATE", help="fit the weeks that end by this date, and score the rest")

    add = command(
        "spatial.verify",
        "check the solver against exact solutions; or with --model, one model",
        "--out",
    )
    add("--quick", action="store_true", help="every study, on coarser meshes")

    text = "print what is read from a case, weather, population or trap file"
    add = command("data.data", text, *_TABLE)
    add("file", type=Path, metavar="FILE")

    command("temporal.sir", "run the SIR model with temperature", "scenario", "--set", "--out")

    add = command("temporal.forecast", "forecast weekly cases", *flags)
    add("file", type=Path, metavar="FILE", help="weekly cases, or a case export")
    add("--weeks", type=int, metavar="N", help="how far ahead, from 1 to 68")
    add("--backtest", metavar="FROM_DATE", help="score forecasts from every week since this date")
    add(
        "--threshold",
        type=int,
        metavar="CASES",
        help="give the chance of passing this weekly count",
    )
    text = "also write the forecast as this platform's table; may be repeated"
    add("--export", action="append", choices=["mosqlimate", "hubverse"], help=text)
    add("--paper", action="store_true", help="follow the Recife paper's recipe")
    add("--language", choices=["en", "pt"], default="en", help="of figures and notes")
    return main


def reading_options(args: argparse.Namespace) -> dict[str, Any]:
    """The flags that say how to read case files, as keyword arguments of a job or of `choose`."""
    names = (flag.removeprefix("--").replace("-", "_") for flag in _TABLE)
    return {name: getattr(args, name) for name in names}


def parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    """As argparse does, but several files may follow one --cases."""
    main = parser()
    args, rest = main.parse_known_args(arguments)
    if getattr(args, "cases", None) and not any(word.startswith("-") for word in rest):
        args.cases += map(Path, rest)
    elif rest:
        main.error(f"unrecognized arguments: {' '.join(rest)}")
    return args
