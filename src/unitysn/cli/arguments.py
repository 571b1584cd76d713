"""The options of each command."""

import argparse
from pathlib import Path
from typing import Any

from unitysn.errors import InputError
from unitysn.model import CHOICES, Model
from unitysn.settings import Settings

SWITCH_HELP = {
    "cosmology": "flat LCDM, or flat with a constant w",
    "mass_step": "the host-mass step",
    "step_form": "delta(z) as in the paper, or as in its authors' program",
    "dispersion": "unexplained dispersion: the catalogue's own, fitted in m_B, or fitted in m_B, x1 and c",
    "slopes": "standardisation in x1 and c",
    "colour": "the population of true colours",
    "outliers": "the outlier component of the mixture",
    "selection": "how the probability of detection at a redshift is computed",
}
READING = ("z_min", "systematics", "matrix_diagonal", "statistical_matrix", "encoding")
TRUTH = ("omega_m", "w", "M_B", "alpha", "beta", "dalpha", "dbeta", "delta_0", "outlier_fraction")


def _limit(text: str) -> tuple[str, float | tuple[float, float]]:
    sample, _, value = text.rpartition("=")
    try:
        numbers = [float(part) for part in value.split(",")]
    except ValueError:
        numbers = []
    if not sample or len(numbers) not in (1, 2):
        raise argparse.ArgumentTypeError(f"expected SAMPLE=MAG or SAMPLE=MAG,WIDTH, got {text!r}")
    return sample, numbers[0] if len(numbers) == 1 else (numbers[0], numbers[1])


def _add_reading(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "catalog", metavar="CATALOG", type=Path, help="light-curve fits, in any known format"
    )
    add = command.add_argument_group("reading").add_argument
    add(
        "--limit",
        type=_limit,
        action="append",
        default=[],
        metavar="SAMPLE=MAG[,WIDTH]",
        help="a sample's m_B at 50%% completeness; repeat for each sample",
    )
    add("--systematics", type=Path, metavar="FILE", help="derivatives, or a covariance matrix of distances")
    add("--statistical-matrix", type=Path, metavar="FILE", help="a covariance to subtract from that matrix")
    add(
        "--matrix-diagonal",
        choices=("check", "keep", "remove"),
        help="if that matrix holds statistical errors",
    )
    add("--z-min", type=float, metavar="Z", help="exclude supernovae below this redshift (default: 0.01)")
    add("--encoding", help="of files that are neither UTF-8 nor UTF-16, such as cp1252")


def _add_output(command: argparse.ArgumentParser) -> None:
    command.add_argument("--out", type=Path, metavar="FILE", help="write here instead of to standard output")
    command.add_argument("--systematics-out", type=Path, metavar="FILE", help="also write the systematics")
    command.add_argument("--overwrite", action="store_true", help="replace files that exist")


def _add_fit(command: argparse.ArgumentParser) -> None:
    command.add_argument("--out", type=Path, required=True, metavar="DIR", help="folder for the results")
    command.add_argument("--overwrite", action="store_true", help="replace results that DIR already holds")
    command.add_argument("--blind", metavar="KEY", help="shift the data by a cosmology hidden in this phrase")
    command.add_argument("--quiet", action="store_true", help="show no progress bars")
    _add_reading(command)
    add, default = command.add_argument_group("model").add_argument, " (default: %(default)s)"
    for switch, choices in CHOICES.items():
        flag = "--" + switch.replace("_", "-")
        add(flag, choices=choices, default=getattr(Model, switch), help=SWITCH_HELP[switch] + default)
    add(
        "--epsilon", type=float, default=Model.epsilon, help="floor under the detection probability" + default
    )
    add("--no-systematics", action="store_true", help="ignore the systematics that the catalogue holds")
    add = command.add_argument_group("sampling").add_argument
    add("--seed", type=int, default=1, help="the same seed gives the same draws" + default)
    add("--cores", type=int, help="chains to run at once (default: all cores)")
    add("--chains", type=int, default=Settings.chains, help=default)
    add("--warmup", type=int, default=Settings.warmup, help="iterations a chain" + default)
    add("--draws", type=int, default=Settings.draws, help="iterations a chain" + default)
    add("--adapt-delta", type=float, default=Settings.adapt_delta, help="target acceptance rate" + default)
    add("--no-retry", action="store_true", help="do not rerun, longer, a fit that fails its checks")


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="unitysn", description="UNITY, a Bayesian model for supernova cosmology."
    )
    commands = top.add_subparsers(dest="command", required=True)
    _add_fit(
        commands.add_parser("fit", help="fit a catalogue", epilog="Exits with 3 if the fit did not converge.")
    )
    convert = commands.add_parser("convert", help="print a catalogue as native CSV")
    _add_reading(convert)
    _add_output(convert)
    simulate = commands.add_parser("simulate", help="write a mock catalogue, as in Section 3 of the paper")
    simulate.add_argument("--size", "-n", type=int, default=800, help="supernovae (default: %(default)s)")
    simulate.add_argument("--seed", type=int, default=1)
    simulate.add_argument("--no-selection", action="store_true", help="apply no magnitude limits")
    for name in TRUTH:
        simulate.add_argument(
            "--" + name.replace("_", "-"), type=float, help="true value (default: the paper's)"
        )
    _add_output(simulate)
    return top


def given(arguments: argparse.Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in names if getattr(arguments, name) is not None}


def reading_options(arguments: argparse.Namespace) -> dict[str, Any]:
    limits = dict(arguments.limit)
    if len(limits) < len(arguments.limit):
        raise InputError("--limit: a sample is given more than once")
    return given(arguments, READING) | {"limits": limits}
