"""The Hubble diagram, and outlier probabilities."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, NullFormatter
from numpy.typing import NDArray

from unitysn.catalog import Catalog
from unitysn.plots.style import BLUE, COLUMN, GREY, RED, SKY, figure, plain
from unitysn.residuals import Residuals


def log_redshift(ax: Axes) -> None:
    ax.set(xscale="log", xlabel="Redshift")
    ax.xaxis.set_major_formatter(FormatStrFormatter("%g"))
    low, high = ax.get_xlim()
    ax.xaxis.set_minor_formatter(NullFormatter() if high > 10 * low else FormatStrFormatter("%g"))


def hubble_diagram(catalog: Catalog, fitted: Residuals, width: float = COLUMN) -> Figure:
    fig = figure(width, min(1.15 * width, 5.5))
    top, bottom = fig.subplots(2, sharex=True, height_ratios=[3, 2])
    z, outlier, order = catalog.z, fitted.outlier_probability > 0.5, np.argsort(catalog.z)
    bottom.vlines(
        z, fitted.residual - fitted.error, fitted.residual + fitted.error, SKY, lw=0.4, rasterized=True
    )
    for ax, values in ((top, fitted.model + fitted.residual), (bottom, fitted.residual)):
        ax.plot(z[~outlier], values[~outlier], ".", ms=2, color=BLUE, label="Supernova", rasterized=True)
        if outlier.any():
            ax.plot(z[outlier], values[outlier], "x", ms=3.5, color=RED, label="Outlier probability > 0.5")
    top.plot(z[order], fitted.model[order], color="black", linewidth=0.7, label="Median cosmology")
    bottom.axhline(0, color="black", linewidth=0.7)
    top.set_ylabel("Distance modulus (mag)")
    bottom.set_ylabel("Residual (mag)")
    top.legend(loc="upper left")
    log_redshift(bottom)
    return fig


def outlier_ranking(catalog: Catalog, fitted: Residuals, clipped: NDArray[np.bool_], top: int = 24) -> Figure:
    """The likeliest outliers and all that were clipped, by name; below them, every supernova."""
    probability = fitted.outlier_probability
    order = np.argsort(-probability, kind="stable")
    shown = order[(np.arange(len(order)) < top) | clipped[order]]
    fig = figure(COLUMN, 2.0 + 0.125 * len(shown))
    named, everything = fig.subplots(2, height_ratios=[0.125 * len(shown), 1.3])
    for rows, colour, marker, label in (
        (~clipped, GREY, "o", "Kept by Union2.1"),
        (clipped, RED, "s", "Clipped"),
    ):
        place = np.flatnonzero(rows[shown])
        named.plot(probability[shown[place]], place, marker, ms=4, color=colour, label=label)
        everything.plot(catalog.z[rows], np.maximum(probability[rows], 1e-5), marker, ms=2, color=colour)
    named.set_yticks(range(len(shown)), [plain(name) for name in catalog.name[shown]], size=7.5)
    named.set(xlim=(-0.03, 1.03), ylim=(len(shown) - 0.3, -0.7), xlabel="Outlier probability")
    named.grid(axis="y", linewidth=0.3, alpha=0.5)
    named.legend(loc="upper left", frameon=True, edgecolor="none")
    everything.set(yscale="log", ylabel="Outlier probability")
    log_redshift(everything)
    return fig
