"""The arguments shared by every command that takes a scenario."""

import argparse
from pathlib import Path

from mcmodel import Scenario
from mcmodel.parsing import parse_assignment


def add_scenario(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scenario", nargs="?", metavar="SCENARIO", help="a scenario file; the defaults if omitted")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change a setting, as in link.power_dbm=20",
    )


def load_scenario(options: argparse.Namespace) -> Scenario:
    """The file's scenario, or the default one, with each `--set` applied."""
    changes = dict(parse_assignment(text) for text in options.set)
    if changes.get("channel.file"):
        changes["channel.file"] = str(Path(changes["channel.file"]).absolute())
    # On their own first, so that a bad `--set` is not blamed on the file.
    Scenario(**changes)
    return Scenario().updated(changes) if options.scenario is None else Scenario.load(options.scenario, changes)
