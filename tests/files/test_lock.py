import errno
import fcntl
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from sfl import InputError
from sfl._files.folder import MANIFEST, whole_run
from sfl._files.lock import LOCK

HOLDER = """
import pathlib, sys
from sfl._files.folder import whole_run
with whole_run(pathlib.Path(sys.argv[1]), (), (), []) as staging:
    (staging / "a").write_text("never finished")
    print("holding", flush=True)
    sys.stdin.read()
"""


def write_run(folder, text):
    warnings = []
    with whole_run(folder, (), (), warnings) as staging:
        for name in "ab":
            (staging / name).write_text(text)
    return warnings


def holds_only(folder, text):
    names = {path.name for path in folder.iterdir()}
    return names == {"a", "b", MANIFEST} and {(folder / n).read_text() for n in "ab"} == {text}


def test_a_second_run_cannot_come_between_the_moves_of_the_first(tmp_path, monkeypatch):
    replace, second = Path.replace, []

    def move(source, target):
        replace(source, target)
        if target == tmp_path / "a" and not second:
            second.append(None)
            with ThreadPoolExecutor() as pool:
                second[0] = pool.submit(write_run, tmp_path, "second").exception()

    monkeypatch.setattr(Path, "replace", move)
    write_run(tmp_path, "first")
    assert f"{tmp_path} is in use by another sfl run" in str(second[0])
    assert holds_only(tmp_path, "first")


def test_another_process_holds_the_folder_until_it_is_killed(tmp_path):
    command = [sys.executable, "-c", HOLDER, tmp_path / "out"]
    (tmp_path / "link").symlink_to("out")
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        assert holder.stdout.readline() == b"holding\n"
        for name in ("out", "link"):  # A refused run must not free the lock either.
            with pytest.raises(InputError, match="in use"):
                write_run(tmp_path / name, "refused")
        holder.kill()
    assert (tmp_path / "out" / LOCK).stat().st_mode & 0o666 == 0o666
    assert write_run(tmp_path / "out", "next") == []
    assert holds_only(tmp_path / "out", "next")


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_without_locks_the_run_goes_on_with_a_warning(tmp_path, monkeypatch, code):
    def flock(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(fcntl, "flock", flock)
    (warning,) = write_run(tmp_path, "first")
    assert "could not be locked" in warning
    assert holds_only(tmp_path, "first")


def test_a_read_only_folder_is_named_as_such(tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise OSError(errno.EROFS, os.strerror(errno.EROFS))

    with monkeypatch.context() as patch:  # Permissions would not stop root.
        patch.setattr(os, "open", refuse)
        patch.setattr(os, "mkdir", refuse)
        with pytest.raises(InputError, match=r"cannot be written \(Read-only file system\)"):
            write_run(tmp_path, "first")
    assert not list(tmp_path.iterdir())
