import hashlib
import socket
import threading
from collections import Counter
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from gapfield.core.errors import InputError
from gapfield.datasets import fetch
from gapfield.datasets.register import RemoteFile

BODY = b"time,value\n" * 500


class Handler(BaseHTTPRequestHandler):
    """The path says how to misbehave."""

    def do_HEAD(self):
        self.send_response(404 if "absent" in self.path else 200)
        self.end_headers()

    def do_GET(self):
        self.server.asked[self.path] += 1
        if "together" in self.path:
            self.server.meeting.wait(timeout=20)
        if "absent" in self.path or ("flaky" in self.path and self.server.asked[self.path] < 3):
            return self.send_error(404 if "absent" in self.path else 503)
        self.send_response(200)
        self.send_header("Content-Length", str(len(BODY)))
        self.end_headers()
        self.wfile.write({"/cut": BODY[:100], "/altered": BODY.upper()}.get(self.path, BODY))

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    for name in ("GAPFIELD_MIRROR", "GAPFIELD_OFFLINE"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("GAPFIELD_CACHE", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(fetch, "RETRY_PAUSES", (0, 0))
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.meeting = Counter(), threading.Barrier(3)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def remote(port, *names):
    digest = hashlib.sha256(BODY).hexdigest()
    return [
        RemoteFile(f"set/{n}", len(BODY), digest, f"http://127.0.0.1:{port}/{n}") for n in names
    ]


def test_a_file_is_downloaded_once_with_progress(server, tmp_path, capsys):
    files = remote(server.server_port, "a")
    assert fetch.obstacle(files) is None
    assert fetch.fetch(files) == fetch.fetch(files) == tmp_path
    assert (tmp_path / "set/a").read_bytes() == BODY
    assert server.asked == {"/a": 1}
    assert "100%" in capsys.readouterr().err


def test_downloads_overlap(server):
    fetch.fetch(remote(server.server_port, "together1", "together2", "together3"))
    assert not server.meeting.broken


def test_a_failure_is_retried(server, tmp_path):
    fetch.fetch(remote(server.server_port, "flaky"))
    assert (tmp_path / "set/flaky").read_bytes() == BODY


@pytest.mark.parametrize(
    ("name", "reason"), [("cut", "not be downloaded"), ("altered", "SHA-256"), ("absent", "404")]
)
def test_a_bad_download_leaves_no_file(server, tmp_path, name, reason):
    with pytest.raises(InputError, match=reason):
        fetch.fetch(remote(server.server_port, name))
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_a_server_that_never_answers_is_given_up_on(server, monkeypatch):
    monkeypatch.setattr(fetch, "TIMEOUT", (0.05, 0.05))
    with socket.create_server(("127.0.0.1", 0)) as silent:
        assert "Timeout" in fetch.obstacle(remote(silent.getsockname()[1], "a"))


@pytest.mark.parametrize("variable", ["GAPFIELD_OFFLINE", "GAPFIELD_MIRROR"])
def test_the_network_is_left_alone_on_request(server, tmp_path, monkeypatch, variable):
    monkeypatch.setenv(variable, str(tmp_path))
    files = remote(server.server_port, "a")
    assert variable in fetch.obstacle(files)
    with pytest.raises(InputError, match=variable):
        fetch.fetch(files)
    assert not server.asked


def test_a_wrong_local_copy_is_an_error(server, tmp_path):
    (tmp_path / "set").mkdir()
    (tmp_path / "set/a").write_text("edited")
    with pytest.raises(InputError, match="wrong SHA-256"):
        fetch.fetch(remote(server.server_port, "a"))
