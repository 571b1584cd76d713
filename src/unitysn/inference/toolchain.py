"""Compile each Stan program once, into a cache outside the checkout."""

import os
import re
import shutil
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path

import cmdstanpy
from cmdstanpy import CmdStanModel

from unitysn.common.cache import build_once, cache_dir
from unitysn.common.files import atomic
from unitysn.errors import UnityError
from unitysn.inference.installation import adapter, choice, official
from unitysn.inference.installation.folders import (
    ToolchainError,
    cache_key,
    is_adapter,
    say,
    shipped,
    version_of,
)

OLDEST_CMDSTAN = official.OLDEST
ADAPTER_SOURCES = adapter.SOURCES
STAN_SOURCES = shipped("_stan", "src/stan")
STANC_OPTIONS = {"O1": True}
USER_HEADERS = {"unity": "kernel.hpp", "union3": "union3_kernel.hpp"}

_INCLUDE = re.compile(rb"""^\s*#\s*include\s*["<]?([^\s">]+)""", re.MULTILINE)


def cmdstan() -> Path:
    """The folder that cmdstanpy builds with, installed first if need be."""
    return choice.present_or_installed()


def describe() -> dict[str, str]:
    """Versions for the record of a fit. This sets nothing up: with no Stan yet, it names the last resort."""
    folder = choice.present() or (ADAPTER_SOURCES if choice.last_resort_is_adapter() else None)
    return {
        "stan": ".".join(map(str, version_of(folder))) if folder else official.VERSION,
        "toolchain": "adapter" if folder and is_adapter(folder) else "cmdstan",
        "cmdstanpy": cmdstanpy.__version__,
    }


def program(name: str) -> CmdStanModel:
    """One of the package's Stan programs, compiled: "unity", "union3", or either with "_literal"."""
    header = USER_HEADERS.get(name)
    return compile_program(STAN_SOURCES / f"{name}.stan", STAN_SOURCES / header if header else None)


def compile_program(stan_file: Path, user_header: Path | None = None) -> CmdStanModel:
    """Compile a program, unless the cache has it for this toolchain and this content of the files it uses."""
    entries = [Path(os.path.abspath(path)) for path in (stan_file, user_header) if path is not None]
    found = {path: text for entry in entries for path, text in _with_includes(entry).items()}
    root = Path(os.path.commonpath([path.parent for path in found]))
    sources = {path.relative_to(root): text for path, text in found.items()}

    toolchain = cmdstan()
    key = cache_key(sources, toolchain, version_of(toolchain), STANC_OPTIONS)
    name = entries[0].stem
    executable = cache_dir() / "programs" / f"{name}-{key}" / name
    # An official CmdStan builds shared objects on first use, so it takes one program at a time.
    lock = None if is_adapter(toolchain) else cache_dir() / "cmdstan"
    relative = [entry.relative_to(root) for entry in entries]
    build_once(executable, lambda target: _compile(toolchain, sources, relative, target), lock)
    return CmdStanModel(exe_file=executable)


def _with_includes(entry: Path) -> dict[Path, bytes]:
    """The content of a file and of every file that it includes by a relative path, directly or not."""
    found: dict[Path, bytes] = {}
    pending = [entry]
    while pending:
        path = pending.pop()
        if path in found:
            continue
        try:
            found[path] = path.read_bytes()
        except OSError as error:
            raise ToolchainError(f"{path}: cannot be read: {error.strerror}") from error
        # C++ looks beside the including file, and Stan beside the program.
        for name in _INCLUDE.findall(found[path]):
            beside = (Path(os.path.normpath(file.parent / os.fsdecode(name))) for file in (path, entry))
            pending += filter(Path.is_file, beside)
    return found


def _compile(toolchain: Path, sources: Mapping[Path, bytes], entries: list[Path], executable: Path) -> None:
    """Compile the very bytes that the key was made from, in a scratch folder whose path make can handle."""
    if is_adapter(toolchain) and not (shutil.which("g++") and shutil.which("make")):
        raise ToolchainError("Stan needs g++ and make. On Debian or Ubuntu: sudo apt-get install g++ make")
    say(f"Compiling {entries[0].name} (once for each version of it).")
    cmdstanpy.set_cmdstan_path(str(toolchain))
    with tempfile.TemporaryDirectory(prefix="unitysn-") as scratch:
        for path, text in sources.items():
            (scratch / path).parent.mkdir(parents=True, exist_ok=True)
            (scratch / path).write_bytes(text)
        stan_file, *header = (scratch / entry for entry in entries)
        try:
            built = cmdstanpy.compile_stan_file(
                stan_file, stanc_options=dict(STANC_OPTIONS), user_header=header[0] if header else None
            )
        except ValueError as error:
            raise ToolchainError(f"{entries[0].name} did not compile. {error}") from error
        with atomic(executable) as partial:
            shutil.copy(built, partial)


if __name__ == "__main__":  # python -m unitysn.inference.toolchain [PROGRAM ...]
    try:
        cmdstan()
        for wanted in sys.argv[1:]:
            program(wanted)
    except UnityError as failure:
        sys.exit(str(failure))
