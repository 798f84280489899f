import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from sfl import read_timecourse


@pytest.fixture
def write(tmp_path):
    """Save text or bytes under a name, and return the path."""

    def save(content, name="table.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def read(write):
    """Read files given by their content."""

    def run(table, labels=None, samples=None, **options):
        labels = None if labels is None else write(labels, "labels.csv")
        samples = None if samples is None else write(samples, "samples.csv")
        return read_timecourse(write(table), labels, samples, **options)

    return run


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
