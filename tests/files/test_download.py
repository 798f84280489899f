import gzip
import hashlib
import socket
import subprocess
import sys
import time
from email.utils import formatdate

import pytest

from sfl import InputError, read_timecourse
from sfl._files import transfer
from sfl._files.download import DownloadError, fetch

BODY = b"gene,0,1,2\na,1.5,2,3\nb,3,2,1\n"
HASH = hashlib.sha256(BODY).hexdigest()


def good(handler):
    handler.reply(BODY)


def trickle(handler):
    handler.reply(length=10**6)
    while not handler.server.done.wait(0.02):
        handler.wfile.write(b"x")


FAULTS = {
    "404": (lambda h: h.reply(status=404), "answered 404", 1),
    "429": (lambda h: h.reply(status=429), "answered 429", 3),
    "500": (lambda h: h.reply(status=500), "answered 500", 3),
    "cut": (lambda h: h.reply(BODY[:9], length=len(BODY)), "cut off", 3),
    "dropped": (lambda h: None, "cut off", 3),
    "page": (lambda h: h.reply(b"<!DOCTYPE html><p>Sign in"), "web page", 1),
    "other": (lambda h: h.reply(BODY + b"c"), "different file", 1),
    "silent": (lambda h: h.server.done.wait(), "stalled", 1),
    "trickle": (trickle, "stalled", 1),
}


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    taken = []
    monkeypatch.setattr(transfer, "sleep", taken.append)
    return taken


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named_and_leaves_nothing_behind(server, tmp_path, monkeypatch, fault):
    answer, words, attempts = FAULTS[fault]
    if words == "stalled":
        monkeypatch.setattr(transfer, "PIECE_SECONDS", 0.3)
        monkeypatch.setattr(transfer, "FIRST_BYTE_SECONDS", 0.3)
    server.answers["/bad"] = [answer]
    with pytest.raises(DownloadError, match=f"(?s)/bad: .*{words}.*Put t.csv .*SFL_DATA_DIR"):
        fetch("t.csv", [f"{server.url}/bad"], HASH)
    assert (
        len(server.requests) <= attempts if words == "stalled" else len(server.requests) == attempts
    )
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_mirrors_are_tried_in_order_and_the_cache_spares_a_second_download(server):
    server.answers = {f"/{name}": [FAULTS[name][0]] for name in ("404", "page")} | {"/ok": [good]}
    urls = [server.url + path for path in server.answers]
    assert fetch("t.csv", urls, HASH).read_bytes() == BODY
    assert fetch("t.csv", urls, HASH.upper()).read_bytes() == BODY
    assert server.requests == ["/404", "/page", "/ok"]


def test_a_busy_server_is_given_the_time_it_asks_for_within_reason(server, pauses):
    server.answers["/t"] = [
        lambda h: h.reply(status=429, Retry_After=5),
        lambda h: h.reply(status=503, Retry_After=9999),
        good,
    ]
    assert fetch("t.csv", [f"{server.url}/t"], HASH).read_bytes() == BODY
    assert pauses == [5, transfer.MAX_PAUSE]


@pytest.mark.parametrize(
    ("date", "pause"),
    [
        ("Sun, 06 Nov 1994 08:49:37 GMT", 7),
        ("Sunday, 06-Nov-94 08:49:37 GMT", 7),
        ("Sun Nov  6 08:49:37 1994", 7),
        ("Mon, 07 Nov 1994 08:49:37 GMT", transfer.MAX_PAUSE),
        ("Sat, 05 Nov 1994 08:49:37 GMT", transfer.RETRY_PAUSES[0]),
        ("Sun, 66 Nov 1994 08:49:37 GMT", transfer.RETRY_PAUSES[0]),
        ("soon", transfer.RETRY_PAUSES[0]),
    ],
)
def test_a_date_to_come_back_is_by_the_servers_clock(server, pauses, date, pause):
    def busy(handler):
        handler.date_time_string = lambda: "Sun, 06 Nov 1994 08:49:30 GMT"
        handler.reply(status=503, Retry_After=date)

    server.answers["/t"] = [busy, good]
    fetch("t.csv", [f"{server.url}/t"], HASH)
    assert pauses == [pause]


def test_a_date_is_by_our_clock_if_the_server_gives_none(server, pauses):
    def busy(handler):
        handler.send_response_only(429)
        handler.send_header("Retry-After", formatdate(time.time() + 12, usegmt=True))
        handler.end_headers()

    server.answers["/t"] = [busy, good]
    fetch("t.csv", [f"{server.url}/t"], HASH)
    assert transfer.RETRY_PAUSES[0] < pauses[0] <= 12


def test_a_refusal_is_tried_again(server, pauses):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(DownloadError, match="refused the connection"):
            fetch("t.csv", [f"http://127.0.0.1:{closed.getsockname()[1]}/t"], HASH)
    assert pauses == list(transfer.RETRY_PAUSES)


@pytest.mark.parametrize("headers_first", [False, True])
def test_the_first_byte_may_take_longer_than_later_ones(server, monkeypatch, headers_first):
    def slow(handler):
        if headers_first:
            handler.reply(length=len(BODY))
        time.sleep(0.3)
        handler.wfile.write(BODY) if headers_first else good(handler)

    monkeypatch.setattr(transfer, "PIECE_SECONDS", 0.2)
    server.answers["/t"] = [slow]
    assert fetch("t.csv", [f"{server.url}/t"], HASH).read_bytes() == BODY


PACKED = gzip.compress(BODY)


@pytest.mark.parametrize(
    ("sent", "file"),
    [(PACKED, PACKED), (PACKED, BODY), (gzip.compress(PACKED), PACKED)],
    ids=["the file's", "the transfer's", "both"],
)
def test_gzip_may_be_the_files_or_the_transfers(server, sent, file):
    server.answers["/t"] = [lambda h: h.reply(sent, Content_Encoding="gzip")]
    assert fetch("t", [f"{server.url}/t"], hashlib.sha256(file).hexdigest()).read_bytes() == file


@pytest.mark.parametrize("sent", [BODY * 99, gzip.compress(BODY * 99)], ids=["plain", "packed"])
def test_a_download_past_the_limit_is_stopped(server, monkeypatch, sent):
    monkeypatch.setattr(transfer, "MAX_BYTES", 1000)
    server.answers["/t"] = [lambda h: h.reply(sent)]
    with pytest.raises(DownloadError, match="more than the limit"):
        fetch("t", [f"{server.url}/t"], HASH)


def test_a_damaged_cache_is_named_and_replaced(server, monkeypatch, caplog):
    server.answers["/t"] = [good]
    urls = [f"{server.url}/t"]
    fetch("t.csv", urls, HASH).write_bytes(BODY[:5])
    monkeypatch.setenv("SFL_OFFLINE", "1")
    with pytest.raises(DownloadError, match=r"(?s)damaged cache file.*SFL_OFFLINE"):
        fetch("t.csv", urls, HASH)
    assert len(server.requests) == 1
    monkeypatch.delenv("SFL_OFFLINE")
    assert fetch("t.csv", urls, HASH).read_bytes() == BODY
    assert "damaged cache file" in caplog.text


def test_the_data_folder_comes_first_and_is_checked(server, write, tmp_path, monkeypatch):
    monkeypatch.setenv("SFL_DATA_DIR", str(tmp_path))
    path = write(BODY, "t.csv")
    assert fetch("t.csv", [f"{server.url}/t"], HASH) == path
    assert not server.requests
    write(b"edited", "t.csv")
    with pytest.raises(DownloadError, match="in SFL_DATA_DIR is the wrong file"):
        fetch("t.csv", [], HASH)


def test_a_cache_that_cannot_be_written_is_named(server, write, monkeypatch):
    monkeypatch.setenv("SFL_CACHE_DIR", str(write("a file, not a folder")))
    with pytest.raises(DownloadError, match=r"cannot be written.*SFL_CACHE_DIR"):
        fetch("t.csv", [f"{server.url}/t"], HASH)


@pytest.mark.parametrize(("name", "digest"), [("../t.csv", HASH), ("t.csv", "abc")])
def test_bad_names_and_hashes_are_refused(server, name, digest):
    with pytest.raises(InputError, match="must be"):
        fetch(name, [], digest)


def test_a_table_is_read_from_an_address_only_with_its_hash(server, write):
    server.answers["/t.csv?raw=1"] = [good]
    url = f"{server.url}/t.csv?raw=1"
    assert read_timecourse(url, sha256=HASH).X[0, 0] == 1.5
    with pytest.raises(InputError, match="needs `sha256`"):
        read_timecourse(url)
    with pytest.raises(InputError, match="its SHA-256 is"):
        read_timecourse(write(BODY + b"c,1,2,3\n"), sha256=HASH)


def test_importing_loads_nothing_heavy():
    code = "import sys, sfl._datasets.obtain, sfl._reading.accession; "
    code += " print({'numpy', 'requests'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
