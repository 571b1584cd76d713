"""Saving figures."""

import pytest

from unitysn.plots import style


def saved(path, stamp=None):
    fig = style.figure(style.COLUMN, 2)
    fig.add_subplot().set_xlabel(" ".join(style.LABELS.values()))
    style.save(fig, path, stamp)
    return path.read_bytes()


@pytest.mark.parametrize("suffix", ["pdf", "png"])
def test_files_are_reproducible_and_show_the_stamp(tmp_path, suffix):
    path = tmp_path / f"figure.{suffix}"
    assert saved(path) == saved(path) != saved(path, "SIMULATED STAND-IN")
    assert b"CreationDate" not in path.read_bytes()


def test_a_failed_save_keeps_the_earlier_file(tmp_path):
    path = tmp_path / "figure.pdf"
    earlier = saved(path)
    with pytest.raises(ValueError):
        saved(path, r"$\nosuchsymbol$")
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == earlier
