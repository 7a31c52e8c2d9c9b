"""Copies of Pyodide, from a folder or from a server of our own that stands for its CDN."""

import hashlib
import json
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from fertlib._publish import runtime
from fertlib.errors import BuildError, InputError


def checksum(content):
    return hashlib.sha256(content).hexdigest()


@pytest.fixture
def official(tmp_path, monkeypatch):
    """A tiny runtime, taken for the official one, in a folder and behind the CDN's address."""
    folder = tmp_path / "official"
    folder.mkdir()
    lock = {"packages": {"numpy": {"file_name": "numpy.whl", "sha256": checksum(b"wheel")}}}
    core = {"pyodide-lock.json": json.dumps(lock).encode(), "pyodide.mjs": b"script"}
    for name, content in (core | {"numpy.whl": b"wheel", "unused.whl": b""}).items():
        (folder / name).write_bytes(content)
    monkeypatch.setattr(runtime, "_CORE", {name: checksum(data) for name, data in core.items()})
    monkeypatch.setattr(runtime, "_PACKAGES", ["numpy"])
    handler = partial(SimpleHTTPRequestHandler, directory=folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        monkeypatch.setattr(runtime, "CDN", f"http://127.0.0.1:{server.server_port}/")
        yield folder
        server.shutdown()


def test_a_download_is_checked_and_made_once(official, tmp_path):
    said = []
    files = runtime.obtain("download", tmp_path / "cache", said.append)
    assert [file.name for file in files] == ["pyodide-lock.json", "pyodide.mjs", "numpy.whl"]
    files[2].write_bytes(b"spoilt")
    runtime.obtain("download", tmp_path / "cache", said.append)
    assert files[2].read_bytes() == b"wheel"
    assert said[3:] == ["Downloading numpy.whl"]


@pytest.mark.parametrize(("content", "cause"), [(b"other", "checksum is wrong"), (None, "404")])
def test_a_bad_download_leaves_no_file(official, tmp_path, content, cause):
    (official / "numpy.whl").unlink()
    if content:
        (official / "numpy.whl").write_bytes(content)
    with pytest.raises(BuildError, match=f"numpy.whl could not be downloaded: .*{cause}"):
        runtime.obtain("download", tmp_path / "cache", print)
    assert not list((tmp_path / "cache").rglob("numpy*"))


def test_a_folder_must_hold_the_official_files(official, tmp_path):
    assert len(runtime.obtain(str(official), tmp_path, print)) == 3
    (official / "pyodide.mjs").write_text("changed")
    with pytest.raises(InputError, match=r"pyodide\.mjs is not the official file"):
        runtime.obtain(str(official), tmp_path, print)
    with pytest.raises(InputError, match="is missing"):
        runtime.obtain(str(tmp_path / "nowhere"), tmp_path, print)
