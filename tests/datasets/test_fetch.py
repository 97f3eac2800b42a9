"""Against a server on loopback that limits, stalls, drops and lies, as each test scripts it."""

import gzip
import hashlib
import random
import signal
import socket
import subprocess
import sys
import threading
import time
from collections import defaultdict
from contextlib import suppress
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise
from types import SimpleNamespace

import pytest

from gapfield.core.errors import InputError
from gapfield.datasets import download, fetch
from gapfield.datasets.register import RemoteFile

BODY = random.Random(0).randbytes(100_000).hex().encode()


class Handler(BaseHTTPRequestHandler):
    """A request takes the next step of its file's script; when that is spent, it is served."""

    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        start = int(self.headers.get("Range", "bytes=0-")[6:-1])
        name = self.path[1:]
        self.server.log.append(
            SimpleNamespace(name=name, start=start, time=time.time(), port=self.client_address[1])
        )
        script = self.server.scripts[name]
        with suppress(ConnectionError):
            (script.pop(0) if script else serve())(self, start)

    do_HEAD = do_GET

    def reply(self, status, body, headers, share=1):
        self.send_response_only(status)
        for header in ({"Content-Length": len(body)} | headers).items():
            self.send_header(*header)
        self.end_headers()
        if self.command == "GET":
            self.wfile.write(body[: int(share * len(body))])
        self.close_connection = share < 1

    def log_message(self, *_):
        pass


def serve(share=1, body=BODY, ranges=True, then=None):
    def step(handler, start):
        packed = "gzip" in handler.headers["Accept-Encoding"]
        whole = gzip.compress(body, 1) if packed else body
        status, part = (206, whole[start:]) if start and ranges else (200, whole)
        handler.reply(status, part, {"Content-Encoding": "gzip"} if packed else {}, share)
        if then:
            then(handler, start)

    return step


def refuse(status, after=None, **headers):
    headers |= {} if after is None else {"Retry-After": after}
    return lambda handler, _: handler.reply(status, b"not now", headers)


def drop(handler, _):
    handler.close_connection = True


def stall(handler, _):
    handler.server.stalling.set()
    handler.server.over.wait()
    handler.close_connection = True


@pytest.fixture
def server(tmp_path, monkeypatch):
    for name in ("GAPFIELD_MIRROR", "GAPFIELD_OFFLINE"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("GAPFIELD_CACHE", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(download, "RETRY_PAUSES", (0.01, 0.02, 0.04, 0.08))
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.log, server.scripts = [], defaultdict(list)
        server.stalling, server.over = threading.Event(), threading.Event()
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.over.set()
        server.shutdown()


def remote(server, *names, **scripts):
    server.scripts.update(scripts)
    digest, host = hashlib.sha256(BODY).hexdigest(), f"http://127.0.0.1:{server.server_port}"
    return [RemoteFile(f"set/{n}", len(BODY), digest, f"{host}/{n}") for n in (*names, *scripts)]


def stored(cache):
    return {path.name: path.read_bytes() == BODY for path in (cache / "set").iterdir()}


def pauses(server):
    return [later.time - earlier.time for earlier, later in pairwise(server.log)]


def test_a_file_is_downloaded_once_with_progress(server, tmp_path, capsys):
    files = remote(server, "a")
    assert fetch.fetch(files) == fetch.fetch(files) == tmp_path
    assert fetch.obstacle(files) is None
    assert stored(tmp_path) == {"a": True}
    assert len(server.log) == 1
    assert "100%" in capsys.readouterr().err


def test_downloads_overlap(server):
    meeting = threading.Barrier(3)
    meet = serve(then=lambda *_: meeting.wait(20), share=0.5)
    fetch.fetch(remote(server, a=[meet], b=[meet], c=[meet]))
    assert not meeting.broken


def test_connections_are_reused_even_after_refusals(server):
    fetch.fetch(remote(server, **{f"f{n}": [refuse(500)] for n in range(20)}))
    assert len(server.log) == 40
    assert len({request.port for request in server.log}) <= download.PARALLEL_DOWNLOADS


@pytest.mark.parametrize(
    "limit",
    [
        refuse(429, 1),
        refuse(503, 1),
        refuse(403, 1),
        refuse(429, formatdate(1001, usegmt=True), Date=formatdate(1000, usegmt=True)),
    ],
    ids=["429", "503", "403", "a date by a wrong clock"],
)
def test_it_waits_as_long_as_it_is_asked(server, limit):
    fetch.fetch(remote(server, a=[limit]))
    (pause,) = pauses(server)
    assert pause >= 1


@pytest.mark.parametrize("step", [refuse(429), refuse(429, "soon"), refuse(502), drop])
def test_unasked_it_waits_ever_longer_and_then_gives_up(server, step):
    with pytest.raises(InputError, match="could not be downloaded"):
        fetch.fetch(remote(server, a=[step] * 9))
    assert all(a >= b for a, b in zip(pauses(server), download.RETRY_PAUSES, strict=True))


def test_a_wait_holds_for_other_files_and_later_runs(server):
    assert fetch.obstacle(remote(server, a=[refuse(429, 1)])) is None
    assert fetch.obstacle(remote(server, "b")) is None
    fetch.fetch(remote(server, *"abcd"))
    assert pauses(server)[0] >= 1


def test_a_limit_is_outlasted_while_anything_arrives(server, tmp_path, monkeypatch):
    monkeypatch.setattr(download, "PARALLEL_DOWNLOADS", 2)
    turn = threading.Semaphore(0)

    def limit(handler, start):  # one other file arrives for each refusal
        count = len(list(tmp_path.glob("set/f*")))
        turn.release()
        while len(list(tmp_path.glob("set/f*"))) == count and not server.over.wait(0.01):
            continue
        refuse(429)(handler, start)

    def in_turn(handler, start):
        turn.acquire(timeout=20)
        serve()(handler, start)

    fetch.fetch(remote(server, a=[limit] * 8, **{f"f{n}": [in_turn] for n in range(8)}))
    assert stored(tmp_path)["a"]


def test_a_wait_of_days_is_an_error_and_binds_no_later_run(server):
    files = remote(server, a=[refuse(429, 172_800)])
    with pytest.raises(InputError, match=r"48\.0 hours"):
        fetch.fetch(files)
    fetch.fetch(files)


def test_a_file_goes_on_from_where_it_was_dropped(server):
    fetch.fetch(remote(server, a=[serve(0.2)] * 7))  # more drops than there are retries
    starts = [request.start for request in server.log]
    assert len(starts) == 8
    assert starts == sorted(set(starts))


def test_a_stall_is_cut_short(server, monkeypatch):
    monkeypatch.setattr(download, "TIMEOUT", (5, 0.5))
    fetch.fetch(remote(server, a=[stall, serve(0.5, then=stall)]))
    assert server.log[-1].start > 0.4 * len(BODY)


@pytest.mark.parametrize(
    "script",
    [
        [serve(0.5), serve(ranges=False)],
        [serve(0.5, BODY.upper())],
        [serve(body=b"<html>Log in</html>")],
        [serve(body=BODY * 3)],
    ],
    ids=["no ranges", "a wrong start", "another page", "too long"],
)
def test_it_starts_again_when_it_must(server, tmp_path, script):
    fetch.fetch(remote(server, a=script))
    assert stored(tmp_path) == {"a": True}


@pytest.mark.parametrize(
    ("step", "reason", "requests"),
    [
        (serve(0.5, ranges=False), "not be downloaded", 6),
        (serve(body=BODY.upper()), "SHA-256", 3),
        (refuse(404), "404", 1),
    ],
)
def test_a_bad_download_leaves_no_file(server, tmp_path, step, reason, requests):
    with pytest.raises(InputError, match=reason):
        fetch.fetch(remote(server, a=[step] * 9))
    assert (stored(tmp_path), len(server.log)) == ({}, requests)


def test_a_second_run_asks_only_for_what_is_missing(server, tmp_path, monkeypatch):
    monkeypatch.setattr(download, "PARALLEL_DOWNLOADS", 1)
    files = remote(server, "a", "b", c=[refuse(404)])
    with pytest.raises(InputError):
        fetch.fetch(files)
    fetch.fetch(files)
    assert [request.name for request in server.log] == [*"abcc"]


def test_ctrl_c_does_not_wait_for_a_stalled_host(server, tmp_path):
    program = f"""
import signal
from gapfield.datasets import download, fetch
from gapfield.datasets.register import RemoteFile
signal.signal(signal.SIGINT, signal.default_int_handler)
download.TIMEOUT = (5, 600)
fetch.fetch({remote(server, a=[serve(0.5, then=stall)])})"""
    process = subprocess.Popen([sys.executable, "-c", program], stderr=subprocess.DEVNULL)
    try:
        assert server.stalling.wait(60)
        process.send_signal(signal.SIGINT)
        assert process.wait(20) == -signal.SIGINT
    finally:
        process.kill()
    assert stored(tmp_path) == {}


@pytest.mark.parametrize("step", [refuse(429), refuse(404), refuse(500), drop, stall])
def test_a_troubled_host_is_no_reason_for_synthetic_data(server, monkeypatch, step):
    monkeypatch.setattr(download, "TIMEOUT", (0.5, 0.5))
    assert fetch.obstacle(remote(server, a=[step] * 9)) is None


def test_no_connection_is(server):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        server.server_port = deaf.getsockname()[1]
        files = remote(server, "a")
        assert "no network" in fetch.obstacle(files)
        with pytest.raises(InputError, match="no connection"):
            fetch.fetch(files)


def test_no_name_service_is_too(server, monkeypatch):
    def unknown(*_):
        raise socket.gaierror(socket.EAI_AGAIN, "Temporary failure in name resolution")

    monkeypatch.setattr(socket, "getaddrinfo", unknown)
    assert "no network" in fetch.obstacle(remote(server, "a"))


@pytest.mark.parametrize("variable", ["GAPFIELD_OFFLINE", "GAPFIELD_MIRROR"])
def test_the_network_is_left_alone_on_request(server, tmp_path, monkeypatch, variable):
    monkeypatch.setenv(variable, str(tmp_path))
    files = remote(server, "a")
    assert variable in fetch.obstacle(files)
    with pytest.raises(InputError, match=variable):
        fetch.fetch(files)
    assert not server.log


def test_a_wrong_local_copy_is_an_error(server, tmp_path):
    (tmp_path / "set").mkdir()
    (tmp_path / "set/a").write_text("edited")
    with pytest.raises(InputError, match="wrong SHA-256"):
        fetch.fetch(remote(server, "a"))


def test_a_cache_that_cannot_be_made_is_said_before_any_download(server, tmp_path):
    (tmp_path / "set").touch()
    with pytest.raises(InputError, match="GAPFIELD_CACHE"):
        fetch.fetch(remote(server, "a"))
    assert not server.log


@pytest.mark.skipif(sys.platform != "linux", reason="the place is Linux's")
def test_the_first_release_s_cache_is_used_where_it_lies(server, tmp_path, monkeypatch):
    monkeypatch.delenv("GAPFIELD_CACHE")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    (folder := tmp_path / "gapfield/set").mkdir(parents=True)
    (folder / "a").write_bytes(BODY)
    (folder / "tmpk2x9_q1w").write_bytes(BODY[:99])  # as it left when killed
    assert fetch.fetch(remote(server, "a", "b")) == folder.parent
    assert [request.name for request in server.log] == ["b"]
