"""The cache, against a server of our own on loopback, and the readers, on files that we make up."""

import os
from hashlib import sha256
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.io import savemat

from psc.datasets import _cache, fetch_silicon, fetch_wifi
from psc.datasets._registry import SOURCES, Source

pytest.importorskip("pooch")

BODY = b"spikes" * 1000


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests += 1
        usual = 404 if self.path == "/absent" else 200
        status, pause = self.server.refusals.pop(0) if self.server.refusals else (usual, None)
        self.send_response(status)
        if pause:
            self.send_header("Retry-After", pause)
        self.send_header("Content-Length", str(len(BODY)))
        self.end_headers()
        self.wfile.write({"/cut": BODY[:100], "/altered": BODY.upper()}.get(self.path, BODY))

    def log_message(self, *_):
        pass


@pytest.fixture
def serve(tmp_path, monkeypatch):
    monkeypatch.setenv("PSC_DATA_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.refusals = 0, []
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()

        def register(route):
            url = f"http://127.0.0.1:{server.server_port}/{route}"
            source = Source("lab/data.mat", url, sha256(BODY).hexdigest())
            monkeypatch.setattr(_cache, "SOURCES", {"test": [source]})
            return server

        yield register
        server.shutdown()


def test_a_file_is_downloaded_once_and_the_cache_is_then_only_read(serve, tmp_path, capsys):
    server = serve("good")
    assert _cache.missing("test") == ["lab/data.mat"]
    [path] = _cache.fetch("test")
    assert path.read_bytes() == BODY
    assert "100%" in capsys.readouterr().err
    path.parent.chmod(0o555)
    touched = path.parent.stat().st_mtime_ns
    assert _cache.fetch("test") == [path]
    assert (server.requests, path.parent.stat().st_mtime_ns) == (1, touched)
    assert _cache.missing("test") == []


@pytest.mark.parametrize("route", ["absent", "cut", "altered"])
def test_a_bad_download_leaves_nothing_and_says_what_to_put_where(serve, tmp_path, route):
    serve(route)
    with pytest.raises(OSError, match=f"Get http.*/{route} .* put it at .*cache.lab.data.mat"):
        _cache.fetch("test")
    assert list(tmp_path.iterdir()) == []


@pytest.fixture
def pauses(monkeypatch):
    taken = []
    monkeypatch.setattr(_cache, "time", SimpleNamespace(sleep=taken.append))
    return taken


@pytest.mark.parametrize(
    ("refusals", "expected"),
    [
        ([(429, "7")], [7]),
        ([(503, None), (502, "soon"), (429, "60")], [2, 6, 60]),
        ([(429, "Wed, 21 Oct 2015 07:28:00 GMT")], [0]),
    ],
)
def test_a_busy_server_is_given_the_time_that_it_asks_for(serve, pauses, refusals, expected):
    serve("good").refusals = list(refusals)
    assert _cache.fetch("test")[0].read_bytes() == BODY
    assert pauses == expected


@pytest.mark.parametrize(
    ("refusal", "requests", "message"),
    [
        ((429, "1"), 4, "busy .HTTP 429., after 4 tries"),
        ((429, "3600"), 1, "asks you to wait 3600 seconds"),
        ((404, "1"), 1, "404"),
    ],
)
def test_the_waiting_has_an_end(serve, pauses, tmp_path, refusal, requests, message):
    server = serve("good")
    server.refusals = [refusal] * 10
    with pytest.raises(OSError, match=message):
        _cache.fetch("test")
    assert (server.requests, len(pauses), list(tmp_path.iterdir())) == (requests, requests - 1, [])


def test_with_no_network_the_error_says_so_and_little_else(serve):
    server = serve("good")
    server.shutdown()
    server.server_close()
    with pytest.raises(OSError, match="cannot be reached. If you are offline") as caught:
        _cache.fetch("test")
    assert caught.value.__suppress_context__ and "Errno" not in str(caught.value)


def test_a_damaged_file_is_replaced_only_by_a_good_one(serve, tmp_path):
    path = tmp_path / "cache/lab/data.mat"
    path.parent.mkdir(parents=True)
    path.write_bytes(b"damaged")
    serve("cut")
    with pytest.raises(OSError, match="wrong checksum"):
        _cache.fetch("test")
    assert [file.read_bytes() for file in path.parent.iterdir()] == [b"damaged"]
    serve("good")
    assert _cache.fetch("test")[0].read_bytes() == BODY


def test_a_cache_that_cannot_be_written(serve, tmp_path):
    serve("good")
    (tmp_path / "cache").write_text("a file, where a folder should be", encoding="utf-8")
    with pytest.raises(OSError, match="set PSC_DATA_DIR"):
        _cache.fetch("test")


@pytest.mark.skipif(os.name == "nt", reason="Windows has no POSIX file modes")
@pytest.mark.parametrize(("umask", "mode"), [(0o022, 0o644), (0o027, 0o640), (0o077, 0o600)])
def test_a_download_can_be_read_by_whoever_can_read_the_cache(serve, umask, mode):
    serve("good")
    before = os.umask(umask)
    try:
        [path] = _cache.fetch("test")
    finally:
        os.umask(before)
    assert path.stat().st_mode & 0o777 == mode


def test_an_unreadable_file_is_named_with_the_remedy(serve, monkeypatch):
    def refuse(_):
        raise PermissionError(13, "Permission denied")

    serve("good")
    _cache.fetch("test")
    monkeypatch.setattr("pooch.file_hash", refuse)  # no mode would stop root
    with pytest.raises(PermissionError, match="data.mat.*chmod -R a\\+rX.*on Windows"):
        _cache.fetch("test")


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """A cache whose made-up files `trust` registers, with their own checksums and no address."""
    monkeypatch.setenv("PSC_DATA_DIR", str(tmp_path))
    (tmp_path / "wifi").mkdir()
    (tmp_path / "silicon").mkdir()

    def trust(dataset):
        sources = [
            Source(name, "", sha256((tmp_path / name).read_bytes()).hexdigest())
            for name, _, _ in SOURCES[dataset]
        ]
        monkeypatch.setattr(_cache, "SOURCES", {dataset: sources})

    return tmp_path, trust


def test_wifi_scans_are_read_with_their_places(cache):
    folder, trust = cache
    for site, loudest in [("UJI1", np.int16(0)), ("TUT1", -20.5)]:
        database = {
            "trainingMacs": np.array([[loudest, 100, -104], [100, -60, 100]], type(loudest)),
            "testMacs": np.array([[100, 100, -7], [-8, -9, 100]], np.int16),
            "trainingLabels": [[-1.5, 4000000.25, 7.4, 2, 0], [3, 4, 0, 0, 1]],
            "testLabels": [[5, 6, 3.7, 1, 2], [7, 8, 11.1, 3, 0]],
        }
        savemat(folder / f"wifi/{site}.mat", {"database": database})
    trust("wifi")
    survey = fetch_wifi()
    assert {key: value.tolist() for key, value in survey.items()} == {
        "train": [[0, -np.inf, -104], [-np.inf, -60, -np.inf]],
        "train_place": [[-1.5, 4000000.25, 7.4], [3, 4, 0]],
        "train_floor": [2, 0],
        "train_building": [0, 1],
        "test": [[-np.inf, -np.inf, -7], [-8, -9, -np.inf]],
        "test_place": [[5, 6, 3.7], [7, 8, 11.1]],
        "test_floor": [1, 3],
        "test_building": [2, 0],
    }
    assert (survey["train"].dtype, survey["test_building"].dtype) == (np.float32, int)
    assert survey["train"].flags.c_contiguous
    assert fetch_wifi("TUT1")["train"][0, 0] == -20.5
    with pytest.raises(ValueError, match="'UJI1' or 'TUT1', not 'uji'"):
        fetch_wifi("uji")


def test_a_hamiltonian_is_read_by_its_indices_and_divided_by_its_multiplicities(cache):
    folder, trust = cache
    cells = [[r, 1, -2] for r in range(-8, 9)]  # 17, so that the multiplicities take two lines
    rows = [
        f"{r} {s} {t} {a} {b} {10 * a + b:.6f} {r:.6f}"
        for r, s, t in cells
        for b in (1, 2)
        for a in (1, 2)
    ]
    head = [" made up on 1 May at 12:00", "  2", "  17", "    1" * 15, "    2    4"]
    (folder / "silicon/silicon_hr.dat").write_text("\n".join([*head, *rows, ""]), encoding="utf-8")
    (folder / "silicon/silicon_centres.xyz").write_text(
        "3\n made up\nX 0.1 0.2 0.3\nX -1 -2 -3\nSi 4 5 6\n", encoding="utf-8"
    )
    trust("silicon")
    crystal = fetch_silicon()
    assert crystal["cells"].tolist() == cells and crystal["cells"].dtype == int
    assert crystal["hoppings"].shape == (17, 2, 2)
    assert np.array_equal(crystal["hoppings"][0], np.array([[11, 12], [21, 22]]) - 8j)
    assert crystal["hoppings"][-2:, 0, 1].tolist() == [(12 + 7j) / 2, (12 + 8j) / 4]
    assert crystal["sites"].tolist() == [[0.1, 0.2, 0.3], [-1, -2, -3]]
    assert crystal["atoms"].tolist() == [[4, 5, 6]]
    assert np.allclose(crystal["lattice"] / 2.6988, [[-1, 0, 1], [0, 1, 1], [-1, 1, 0]])
