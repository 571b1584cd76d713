"""The Makefile and the scripts behind it, where they can be tried without installing anything."""

import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
RUN = ROOT / "tools/run"
needs_setup = pytest.mark.skipif(not (ROOT / ".venv/set-up-from").exists(), reason="`make setup` has not run")


def run(*command, **options):
    return subprocess.run(command, capture_output=True, text=True, timeout=60, **options)


def test_a_path_with_a_space_is_refused_at_once(tmp_path):
    checkout = tmp_path / "my papers"
    checkout.mkdir()
    shutil.copy(ROOT / "Makefile", checkout)
    done = run("make", "quick", cwd=checkout)
    assert done.returncode != 0
    assert "has a space" in done.stderr


def test_without_root_the_command_to_run_is_printed(tmp_path):
    stand_ins = {"id": "echo 1000", "sudo": "exit 1", "dpkg-query": "exit 1", "apt-get": "exit 1"}
    for name, body in stand_ins.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    done = run(ROOT / "tools/setup/system-packages.sh", "base", env={"PATH": f"{tmp_path}:/usr/bin:/bin"})
    assert done.returncode == 1
    assert "sudo apt-get install --no-install-recommends" in done.stderr
    assert "texlive-publishers" in done.stderr


@needs_setup
def test_a_live_build_is_protected_and_a_killed_one_resumes(tmp_path):
    shutil.copy(ROOT / "environment.yml", tmp_path)
    (tmp_path / "Snakefile").write_text(
        "rule a:\n"
        "    output: 'out'\n"
        "    conda: 'environment.yml'\n"
        "    shell: 'echo partial > out; test -e go || sleep 50; echo whole > out'\n"
    )
    build = [RUN, "snakemake", "--cores", "1", "--use-conda"]
    with subprocess.Popen(build, cwd=tmp_path, start_new_session=True, stderr=subprocess.DEVNULL) as first:
        try:
            while not (tmp_path / "out").exists():
                assert first.poll() is None
                time.sleep(0.05)
            assert "cannot be locked" in run(*build, cwd=tmp_path).stderr
        finally:
            os.killpg(first.pid, signal.SIGKILL)
    (tmp_path / "go").touch()
    resumed = run(*build, cwd=tmp_path)
    assert resumed.returncode == 0, resumed.stderr
    assert (tmp_path / "out").read_text() == "whole\n"


@needs_setup
def test_snakemake_accepts_the_slurm_profile(tmp_path):
    (tmp_path / "Snakefile").write_text("rule a:\n    output: 'out'\n    shell: 'touch out'\n")
    done = run(RUN, "snakemake", "--profile", ROOT / "profiles/slurm", "--dry-run", cwd=tmp_path)
    assert "runtime=30" in done.stdout, done.stderr
