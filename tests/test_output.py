import json

import pytest

from fertlib import InputError
from fertlib._base._output import RECORD, deliver, is_current


@pytest.fixture
def send(tmp_path_factory, tmp_path):
    def send(files, key=""):
        source = tmp_path_factory.mktemp("source")
        for name, text in files.items():
            (source / name).parent.mkdir(exist_ok=True)
            (source / name).write_text(text)
        deliver(source, tmp_path, key)

    return send


def contents(folder):
    files = (p for p in folder.rglob("*") if p.is_file() and p.name != RECORD)
    return {p.relative_to(folder).as_posix(): p.read_text() for p in files}


def test_only_its_own_untouched_files_are_replaced_or_removed(send, tmp_path):
    send({"a": "1", "old/b": "1", "edited": "1"})
    (tmp_path / "edited").write_text("mine")
    (tmp_path / "old/notes").write_text("mine")
    send({"a": "2"})
    assert contents(tmp_path) == {"a": "2", "edited": "mine", "old/notes": "mine"}


@pytest.mark.parametrize("name", ["index.html", "index.html/inside"])
def test_a_strangers_file_in_the_way_stops_everything(send, tmp_path, name):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(InputError, match=r"index\.html is not fertlib's"):
        send({"a": "1", name: "1"})
    assert contents(tmp_path) == {"index.html": "mine"}


def test_a_record_cannot_reach_outside_its_folder(send, tmp_path, tmp_path_factory):
    send({"a": "1"})
    outside = tmp_path_factory.mktemp("outside") / "a"
    outside.write_text("1")
    record = json.loads((tmp_path / RECORD).read_text())
    record["files"][str(outside)] = record["files"]["a"]
    (tmp_path / RECORD).write_text(json.dumps(record))
    send({"b": "1"})
    assert outside.exists()


def test_a_result_is_current_only_under_its_key_and_while_intact(send, tmp_path):
    send({"a": "1"}, "key")
    assert is_current(tmp_path, "key")
    assert not is_current(tmp_path, "other")
    (tmp_path / "a").unlink()
    assert not is_current(tmp_path, "key")
