import shutil

import pytest

from sfl._datasets.obtain import obtain
from sfl._files.download import DownloadError, file_sha256


@pytest.fixture
def downloads(server, spellman_dir, needs):
    """Only the second source is served."""
    needs((spellman_dir / "yeastCC.rda").exists(), "needs yeastCC.rda in SFL_DATA_DIR")
    server.answers = {
        "/combined.txt": [lambda h: h.reply(status=404)],
        "/yeastCC.rda": [lambda h: h.reply((spellman_dir / "yeastCC.rda").read_bytes())],
    }
    return {
        name: {"sha256": file_sha256(spellman_dir / name), "urls": [f"{server.url}/{name}"]}
        for name in ("combined.txt", "yeastCC.rda")
    }


def test_the_second_source_gives_the_same_file(server, downloads, spellman_dir):
    path = obtain("combined.txt", downloads)
    assert path.read_bytes() == (spellman_dir / "combined.txt").read_bytes()
    assert obtain("combined.txt", downloads) == path
    assert server.requests == ["/combined.txt", "/yeastCC.rda"]


def test_a_folder_may_hold_only_the_second_source(
    server, downloads, spellman_dir, tmp_path, monkeypatch
):
    shutil.copy(spellman_dir / "yeastCC.rda", tmp_path)
    monkeypatch.setenv("SFL_DATA_DIR", str(tmp_path))
    assert file_sha256(obtain("combined.txt", downloads)) == downloads["combined.txt"]["sha256"]
    assert not server.requests


def test_every_failure_is_listed_and_the_second_source_is_optional(server, downloads):
    server.answers["/yeastCC.rda"] = server.answers["/combined.txt"]
    with pytest.raises(DownloadError, match=r"(?s)combined.txt: answered 404.*rda: answered 404"):
        obtain("combined.txt", downloads)
    del downloads["yeastCC.rda"]
    with pytest.raises(DownloadError, match=r"404 Not Found\nPut combined\.txt"):
        obtain("combined.txt", downloads)
