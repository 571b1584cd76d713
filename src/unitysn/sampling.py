"""Run the chains of a Stan program through cmdstanpy."""

import os
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cmdstanpy
import numpy as np

from unitysn.cosmology import Array
from unitysn.design import Design
from unitysn.errors import UnityError
from unitysn.guides import starting_region
from unitysn.settings import Settings
from unitysn.stan_csv import read_draws
from unitysn.stan_data import fast_data
from unitysn.toolchain import program
from unitysn.transforms import constrain

LATENT = ("u1", "u2", "x1_true", "c_true")


@dataclass(frozen=True)
class Chains:
    draws: dict[str, Array]  # each (chain, draw, ...), without the latent values
    sampling_seconds: float  # after warm-up, summed over the chains


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_chains(
    name: str, data: dict[str, Any], settings: Settings, seed: int, cores: int, progress: bool, **options: Any
) -> Chains:
    """Each chain is its own process with its own random stream, so `cores` does not alter the draws."""
    with tempfile.TemporaryDirectory(prefix="unitysn-") as folder, cmdstanpy.disable_logging():
        try:
            fit = program(name).sample(
                data,
                chains=settings.chains,
                parallel_chains=min(cores, settings.chains),
                force_one_process_per_chain=True,
                seed=seed,
                iter_warmup=settings.warmup,
                iter_sampling=settings.draws,
                adapt_delta=settings.adapt_delta,
                max_treedepth=settings.max_treedepth,
                sig_figs=7,
                output_dir=folder,
                show_progress=progress,
                **options,
            )
        except RuntimeError as error:
            raise UnityError(f"Stan could not sample. {str(error).split('Command and output')[0]}") from error
        chains = [read_draws(path, skip=LATENT) for path in fit.csv_files]
        seconds = sum(_sampling_seconds(Path(path)) for path in fit.csv_files)
    draws = {key: np.array([chain[key] for chain in chains]) for key in chains[0]}
    for k, observable in enumerate(("mB", "x1", "c")):
        draws[f"fraction_{observable}"] = draws["fraction"][..., k]
    return Chains(draws, seconds)


def _sampling_seconds(path: Path) -> float:
    with path.open("rb") as stream:
        stream.seek(-500, os.SEEK_END)
        return float(re.findall(rb"(\S+) seconds \(Sampling\)", stream.read())[-1])


def sample(
    design: Design, settings: Settings, seed: int, cores: int = 1, progress: bool = False, details: int = 0
) -> Chains:
    """Sample unity.stan from scattered starting points, with a first metric that shortens the warm-up."""
    region, rng = starting_region(design), np.random.default_rng(seed)
    starts = [
        {
            name: constrain(name, centre + width * rng.uniform(-1, 1, len(centre)))
            for name, (centre, width) in region.items()
        }
        for _ in range(settings.chains)
    ]
    phase = settings.warmup // 6
    return run_chains(
        "unity",
        fast_data(design, details),
        settings,
        seed,
        cores,
        progress,
        inits=starts,
        inv_metric=np.concatenate([width**2 for _, width in region.values()]),
        step_size=0.1,
        adapt_init_phase=phase,
        adapt_metric_window=phase,
        adapt_step_size=phase,
    )
