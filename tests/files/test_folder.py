import hashlib
from pathlib import Path

import pytest

from sfl import InputError
from sfl._files.atomic import write_text
from sfl._files.folder import MANIFEST, MARK, mark_incomplete, seal, whole_run


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != MANIFEST)
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


def write_run(folder, files, released=(), fault=None):
    warnings = []
    with whole_run(folder, released, released, warnings) as staging:
        for name, text in files.items():
            write_text(staging / name, text)
        if fault:
            raise fault
    return warnings


def test_a_run_replaces_the_last_and_spares_the_users_files(tmp_path):
    write_run(tmp_path, dict.fromkeys(["a", "old/b", "kept/c", "edited"], "first"))
    own = {"kept/notes": "mine", "edited": "mine"}
    for name, text in own.items():
        write_text(tmp_path / name, text)
    (warning,) = write_run(tmp_path, {"a": "second"})
    assert contents(tmp_path) == own | {"a": "second"}
    assert not (tmp_path / "old").exists()
    assert "edited is from an earlier run" in warning
    assert (tmp_path / MANIFEST).read_text() == f"{hashlib.sha256(b'second').hexdigest()}  a\n"


def test_a_folder_of_the_release_is_known_by_its_names(tmp_path):
    for name in ("a", "masked/scores", "masked/notes"):
        write_text(tmp_path / name, "first")
    write_run(tmp_path, {"a": "second"}, released=["a", "masked/scores"])
    assert contents(tmp_path) == {"a": "second", "masked/notes": "first"}


def test_a_users_file_in_the_way_stops_the_run(tmp_path):
    write_text(tmp_path / "b", "mine")
    with pytest.raises(InputError, match="b was not written by sfl"):
        write_run(tmp_path, {"a": "new", "b": "new"})
    assert contents(tmp_path) == {"b": "mine"}


def test_a_failed_run_leaves_no_trace(tmp_path):
    write_run(tmp_path / "out", {"a": "first"})
    for folder in ("out", "new/deep"):
        with pytest.raises(KeyboardInterrupt):
            write_run(tmp_path / folder, {"a": "second"}, fault=KeyboardInterrupt())
    assert contents(tmp_path) == {"out/a": "first"}
    assert not (tmp_path / "new").exists()


@pytest.mark.parametrize("survived", range(5))
def test_a_run_cut_short_at_any_move_is_marked_and_then_mended(tmp_path, monkeypatch, survived):
    first, moves, replace = {"a": "first", "old": "first"}, [], Path.replace

    def move(source, target):
        if target.parent == tmp_path:
            if len(moves) == survived:
                raise KeyboardInterrupt
            moves.append(target)
        replace(source, target)

    write_run(tmp_path, first)
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", move)
        with pytest.raises(KeyboardInterrupt):
            write_run(tmp_path, {"a": "second", "b": "second"})
    assert contents(tmp_path) == first or MARK in contents(tmp_path)
    assert write_run(tmp_path, {"a": "third"}) == []
    assert contents(tmp_path) == {"a": "third"}


def test_a_folder_built_in_place_is_sealed(tmp_path):
    for name in ("one/a", "two/a"):
        mark_incomplete(tmp_path)
        write_text(tmp_path / name, "result")
        assert MARK in contents(tmp_path)
        seal(tmp_path, [tmp_path / name])
        assert contents(tmp_path) == {name: "result"}


def test_a_manifest_reaches_nothing_outside_its_folder(tmp_path):
    write_text(tmp_path / "mine", "mine")
    write_text(tmp_path / "out" / MANIFEST, f"{hashlib.sha256(b'mine').hexdigest()}  ../mine\n")
    write_run(tmp_path / "out", {"a": "new"})
    assert contents(tmp_path) == {"mine": "mine", "out/a": "new"}
