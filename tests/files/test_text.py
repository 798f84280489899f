import bz2
import gzip
import lzma

import pytest

from sfl import InputError
from sfl._files import text
from sfl._files.text import read_text

TEXT = "gene,label\nPer1,früh\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(write, encoding, line_end):
    assert read_text(write(TEXT.replace("\n", line_end).encode(encoding))) == TEXT


@pytest.mark.parametrize("packer", [gzip, bz2, lzma])
def test_compression_is_told_by_content(write, packer):
    packed = packer.compress(TEXT.encode())
    assert read_text(write(packed)) == TEXT
    with pytest.raises(InputError, match="damaged or cut off"):
        read_text(write(packed[:-9]))


def test_another_script_needs_its_code_page_which_leaves_utf8_alone(write):
    russian = "gene,label\nPer1,ранний\n"
    with pytest.raises(InputError, match=r"line 2.*`encoding`"):
        read_text(write(russian.encode("cp1251")))
    assert read_text(write(russian.encode("cp1251")), "cp1251") == russian
    assert read_text(write(russian), "cp1251") == russian


@pytest.mark.parametrize(
    ("content", "words"),
    [(TEXT.encode() + b"a,\xff\n", "line 3: the text is damaged"), (b"a,b\nc,d\nx\0y", "line 3")],
)
def test_damage_is_located(write, content, words):
    with pytest.raises(InputError, match=words):
        read_text(write(content))


def test_missing_files_folders_and_unknown_encodings(write, tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path)
    with pytest.raises(InputError, match="not an encoding"):
        read_text(write(TEXT), "rot13")


def test_size_limits(write, monkeypatch):
    with pytest.raises(InputError, match="more than 300 times its size"):
        text.examine(write(gzip.compress(b"0,0\n" * 2**18) * 4000))
    monkeypatch.setattr(text, "MAX_LINE_BYTES", 2**20)
    with pytest.raises(InputError, match="line 1: longer than the limit"):
        read_text(write(b"a" * 2**22))
    with pytest.raises(InputError, match="more than the limit"):
        text.examine(write(TEXT), limit=5)


@pytest.mark.parametrize("start", [0, 3, 7])
def test_a_line_is_measured_across_chunks(write, monkeypatch, start):
    monkeypatch.setattr(text, "_CHUNK", 8)
    monkeypatch.setattr(text, "MAX_LINE_BYTES", 32)
    assert read_text(write("a" * start + "\n" + "b" * 32 + "\nc")).endswith("b\nc")
    with pytest.raises(InputError, match="line 2: longer than the limit"):
        read_text(write("a" * start + "\n" + "b" * 33 + "\nc"))
