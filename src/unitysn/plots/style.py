"""One style for all figures: legible at print size, in Okabe and Ito's colour-blind-safe palette."""

import matplotlib as mpl
from matplotlib.figure import Figure

from unitysn.common.files import PathLike, atomic

COLUMN, PAGE = 3.35, 7.1  # inches
BLUE, ORANGE, GREEN, PINK, RED, SKY, GREY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#D55E00",
    "#A9D6F2",
    "#8C8C8C",
)
SERIES = (BLUE, ORANGE, GREEN, PINK)

LABELS = {
    "omega_m": r"$\Omega_m$",
    "w": "$w$",
    "wa": "$w_a$",
    "h_rd": r"$h\,r_d$ (Mpc)",
    "M_B": "$M_B$",
    "alpha": r"$\alpha$",
    "dalpha": r"$d\alpha$",
    "beta": r"$\beta$",
    "dbeta": r"$d\beta$",
    "beta_blue": r"$\beta^B$",
    "beta_red": r"$\beta^R$",
    "beta_low": r"$\beta^R_\mathrm{low}$",
    "beta_high": r"$\beta^R_\mathrm{high}$",
    "delta_0": r"$\delta(0)$",
    "delta_ratio": r"$\delta(\infty)/\delta(0)$",
    "outlier_fraction": r"$f^\mathrm{outl}$",
    "fraction_mB": "$f^{m_B}$",
    "fraction_x1": "$f^{x_1}$",
    "fraction_c": "$f^c$",
}

mpl.rcParams.update(
    {
        "font.family": "STIXGeneral",
        "mathtext.fontset": "stix",
        "font.size": 9,
        "xtick.labelsize": 8,
        "ytick.labelsize": 8,
        "legend.fontsize": 8,
        "legend.frameon": False,
        "legend.handletextpad": 0.4,
        "axes.linewidth": 0.6,
        "lines.linewidth": 1.1,
        "xtick.direction": "in",
        "ytick.direction": "in",
        "pdf.fonttype": 42,
        "savefig.dpi": 200,
    }
)


def figure(width: float, height: float) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def plain(text: str) -> str:
    """A user's text, which Matplotlib must not take for mathematics."""
    return text.replace("$", r"\$")


def save(fig: Figure, path: PathLike, stamp: str | None = None) -> None:
    """Write a PDF or PNG. `stamp` is printed across the figure."""
    if stamp:
        size = 1.1 * 72 * fig.get_figwidth() / max(len(stamp), 12)
        fig.text(0.5, 0.5, stamp, size=size, color=RED, alpha=0.3, rotation=25, ha="center", va="center")
    with atomic(path) as partial:
        fig.savefig(partial, metadata={"CreationDate": None} if partial.suffix == ".pdf" else None)
