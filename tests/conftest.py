import os
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

# Read once, before any test changes the environment or the working folder.
DATA_DIR = Path(os.environ.get("SFL_DATA_DIR", "missing")).resolve()


def require(condition, reason):
    """Skip for want of something outside the checkout. CI provides everything, so there, fail."""
    if not condition:
        (pytest.fail if os.environ.get("SFL_TEST_EVERYTHING") else pytest.skip)(reason)


def pytest_collection_modifyitems(items):
    """The tests that start whole runs go first, or one worker would finish them alone."""
    slow = {"workflow", "test_docs.py"}
    items.sort(key=lambda item: slow.isdisjoint(item.path.parts[-2:]))


@pytest.fixture(scope="session", autouse=True)
def one_thread():
    """Tests run side by side, so library threads would only compete."""
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session")
def needs():
    return require


@pytest.fixture(scope="session")
def spellman_dir():
    require((DATA_DIR / "combined.txt").exists(), "needs the Spellman files in SFL_DATA_DIR")
    return DATA_DIR


@pytest.fixture(scope="session")
def growth_path():
    path = DATA_DIR.parent / "growth" / "growth.tsv"
    require(path.exists(), "needs growth/growth.tsv beside SFL_DATA_DIR")
    return path


@pytest.fixture(scope="session")
def courses_dir():
    path = DATA_DIR.parent / "courses"
    require(path.exists(), "needs the folder courses beside SFL_DATA_DIR")
    return path


@pytest.fixture(scope="session")
def cdc15(spellman_dir):
    from sfl._datasets import spellman

    return spellman.load(spellman_dir, "cdc15")


@pytest.fixture
def waves():
    """Uneven times, 90 noisy waves in three phases, and their class codes."""
    rng = np.random.default_rng(0)
    times = np.sort(rng.uniform(0, 120, 16))
    codes = np.arange(90) % 3
    curves = np.sin(times / 15 + 2 * codes[:, None]) + rng.normal(0, 0.7, (90, 16))
    return times, curves, codes


@pytest.fixture
def write(tmp_path):
    """Save text or bytes under a name, and return the path."""

    def save(content, name="table.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def server(tmp_path, monkeypatch):
    """A loopback server. `answers[path]` lists a function of the handler for each request."""
    monkeypatch.setenv("SFL_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    for name in ("SFL_OFFLINE", "SFL_DATA_DIR"):
        monkeypatch.delenv(name, raising=False)

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            http.requests.append(self.path)
            answers = http.answers[self.path]
            (answers.pop(0) if len(answers) > 1 else answers[0])(self)

        def reply(self, body=b"", status=200, length=None, **headers):
            self.send_response(status)
            for name, value in {"Content-Length": length or len(body), **headers}.items():
                self.send_header(name.replace("_", "-"), str(value))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            """Keep the test output clean."""

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as http:
        http.answers, http.requests, http.done = {}, [], threading.Event()
        http.url = f"http://127.0.0.1:{http.server_port}"
        threading.Thread(target=http.serve_forever, args=(0.01,), daemon=True).start()
        yield http
        http.done.set()
        http.shutdown()
