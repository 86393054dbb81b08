"""The command line of scripts/reproduce."""

import argparse
import os
from dataclasses import dataclass
from pathlib import Path

from .paths import FIGURES, NOTEBOOKS, in_reading_order


@dataclass
class Options:
    notebooks: list[Path]
    update: bool
    jobs: int


def parse(arguments: list[str]) -> Options:
    parser = argparse.ArgumentParser(
        prog="scripts/reproduce",
        description="Run notebooks headless, by default the six of the paper's figures, and write their "
        "figures, tables and executed copies to out/. Open out/index.html to read them.",
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help="a notebook: fig2, tour, or a path")
    parser.add_argument("--all", action="store_true", help="run every notebook in notebooks/")
    parser.add_argument(
        "--update",
        action="store_true",
        help="also write the outputs into the notebooks themselves, and the figures' tables to data/",
    )
    parser.add_argument(
        "--jobs",
        type=int,
        default=min(6, (os.cpu_count() or 1) + 1),
        metavar="N",
        help="notebooks to run at once (default: %(default)s)",
    )
    given = parser.parse_intermixed_args(arguments)
    if given.jobs < 1:
        parser.error("--jobs must be at least 1")

    known = in_reading_order(NOTEBOOKS)
    chosen = {path.stem: path for path in known if given.all}
    for name in given.names or ([] if given.all else FIGURES):
        path = locate(name)
        if path is None:
            parser.error(f"there is no notebook {name}; notebooks/ has {', '.join(p.stem for p in known)}")
        if chosen.setdefault(path.stem, path) != path:
            parser.error(f"two of the notebooks are named {path.stem}")
    return Options(list(chosen.values()), given.update, given.jobs)


def locate(name: str) -> Path | None:
    candidates = (Path(name), NOTEBOOKS / name, NOTEBOOKS / f"{name}.ipynb")
    return next((path.resolve() for path in candidates if path.suffix == ".ipynb" and path.is_file()), None)
