"""An independent replication of UNITY (Rubin et al. 2015, arXiv:1507.01602).

fit = unitysn.fit(table)  # an astropy Table, or a path
unitysn.summary_of(fit)["parameters"]["omega_m"]
"""

from importlib import import_module
from typing import Any

# Imported on first use, so that a job which needs one module does not wait for Stan and pandas.
_PUBLIC = {
    "Catalog": "catalog",
    "ConvergenceWarning": "errors",
    "InputError": "errors",
    "Model": "model",
    "Settings": "settings",
    "UnityError": "errors",
    "fit": "api",
    "load": "api",
    "load_fit": "posterior",
    "save_fit": "posterior",
    "summary_of": "posterior",
}
__all__ = list(_PUBLIC)


def __getattr__(name: str) -> Any:
    if name not in _PUBLIC:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_PUBLIC[name]}"), name)
