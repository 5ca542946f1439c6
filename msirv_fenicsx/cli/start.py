"""The commands about a run: a first scenario, a mesh, a view."""

import argparse
from pathlib import Path

from ..errors import ComputationError, InputError
from ..runtime.progress import tracking
from ..text import parse_number
from . import console

_WAYS = "boundary", "town", "state", "update"
"""The options of `init`, of which one at most is given."""


def init(args: argparse.Namespace) -> None:
    """`msirv init`."""
    from ..scenario.template import template

    ways = [f"--{way}" for way in _WAYS if getattr(args, way) is not None]
    if "--town" in ways and "--boundary" in ways:
        raise InputError("--town fetches the boundary. Leave out --boundary, or --town.")
    if len(ways) > 1:
        raise InputError(f"{' and '.join(ways)} do not go together. Keep one.")
    if args.file.exists() and not (args.update or (args.state is not None and args.file.is_dir())):
        mend = "Choose another name, or remove it; --update brings its fetched files up to today."
        raise InputError(f"{args.file} exists already. {mend}")
    if args.town is not None or args.state is not None:
        return _from_services(args)
    if args.first or args.last or args.disease or args.weather:
        raise InputError("--from, --to, --disease and --weather go with --town or --state.")
    if args.update:
        return _update(args.file)
    text = template(args.file, args.boundary)
    args.file.parent.mkdir(parents=True, exist_ok=True)
    args.file.write_text(text, encoding="utf-8")
    console.say(f"Wrote {args.file}. Edit it, then: msirv run {args.file}")


def _from_services(args: argparse.Namespace) -> None:
    from ..jobs.start import Asked, start_state, start_town

    # Open-Meteo's free service has room for some 80 towns an hour.
    weather = args.weather or ("open-meteo" if args.state is None else "nasa-power")
    asked = Asked(args.first, args.last, args.disease or "dengue", weather)
    if args.state is None:
        for note in start_town(args.file, args.town, asked):
            console.note(note)
        console.say(f"Wrote {args.file}, and its files beside it. Next: msirv bulletin {args.file}")
        return
    if args.file.suffix == ".yaml":
        raise InputError(f"{args.file}: --state writes a scenario a town. Name a folder for them.")
    with tracking("town") as progress:
        done = start_state(args.file, args.state, asked, progress)
    _close(done.notes, done.faults)
    console.say(
        f"{args.file} has {done.scenarios} town(s). Next: msirv bulletin {args.file}/*.yaml"
    )


def _update(path: Path) -> None:
    from ..jobs.start import update_files

    with tracking("town") as progress:
        done = update_files(path, progress)
    _close(done.notes, done.faults)
    console.say(f"Updated the fetched files of {done.scenarios} scenario(s).")


def _close(notes: list[str], faults: list[str]) -> None:
    for note in notes:
        console.note(note)
    if faults:
        again = "What was fetched is kept. Run the same command again."
        raise ComputationError("\n".join([*faults, again]))


def mesh(args: argparse.Namespace) -> None:
    """`msirv mesh`."""
    from ..gis.boundary import read_boundary
    from ..mesh.mesher import triangulate
    from ..mesh.msh import write_msh
    from ..report.maps import draw_mesh
    from ..runtime.atomic import replacing

    try:
        size = parse_number(args.size)
    except ValueError as error:
        raise InputError(f"--size: {error}") from None
    if args.out.suffix != ".msh":
        raise InputError(f"--out {args.out}: name a file that ends in .msh.")
    picture = args.out.with_suffix(".png")
    if picture.exists() and not args.out.exists():
        raise InputError(f"{picture} would be overwritten by the mesh's picture. Change --out.")
    options = {key: getattr(args, key) for key in ("region_field", "select", "layer", "crs")}
    made, notes = triangulate(read_boundary(args.boundary, **options), size)
    args.out.parent.mkdir(parents=True, exist_ok=True)
    with replacing(args.out) as draft:
        write_msh(made, draft)
    draw_mesh(picture, made)

    angles = made.smallest_angles
    console.say(f"Area: {made.areas.sum():,.2f} km²; regions: {len(made.regions)}")
    console.say(f"Nodes: {len(made.points):,}; cells: {len(made.cells):,}")
    console.say(f"Smallest angle: {angles.min():.1f}°; cells under 15°: {(angles < 15).mean():.2%}")
    for note in notes:
        console.note(note)
    console.say(f"Wrote {args.out} and {picture}")


def view(args: argparse.Namespace) -> None:
    """`msirv view`."""

    from ..report.view import view

    view(args.folder, args.field, day=args.day, clim=args.range, out=args.out)
    if args.out:
        console.say(f"Wrote {args.out}")
