"""The `snakemake` of .venv: Snakemake itself, with rules run in .venv where showyourwork asks for conda."""

import fcntl
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import snakemake


@contextmanager
def without_stale_locks(state: Path) -> Iterator[None]:
    """Remove the locks of a build that was killed. A live build holds a kernel lock, which dies with it."""
    state.mkdir(exist_ok=True)
    with (state / "running").open("a+") as running:
        try:
            fcntl.flock(running, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            fcntl.flock(running, fcntl.LOCK_SH)
        except OSError:
            pass  # Some cluster file systems have no locks; `snakemake --unlock` works there.
        else:
            shutil.rmtree(state / "locks", ignore_errors=True)
            fcntl.flock(running, fcntl.LOCK_SH)
        yield


def main() -> None:
    sys.argv = ["snakemake", "--rerun-incomplete", *(word for word in sys.argv[1:] if word != "--use-conda")]
    if os.environ.get("SNAKEMAKE_RUN_TYPE") in ("build", "tarball"):
        sys.argv.insert(1, f"--log-handler-script={Path(__file__).with_name('progress.py')}")
    with without_stale_locks(Path(".snakemake")):
        snakemake.main()


if __name__ == "__main__":
    main()
