from fertlib._engine.parameters import Choices
from fertlib._publish import fingerprint, site


def key(book, out, **given):
    return site._jobs([book.chapter("sample")], list(given.items()), None, out)[0].cached


def test_the_key_follows_parameters_source_library_and_shipped_data(
    make_book, tmp_path, monkeypatch
):
    for name in ["PACKAGE", "DATA"]:
        monkeypatch.setattr(fingerprint, name, tmp_path)
    book = make_book()
    keys = [key(book, tmp_path), key(book, tmp_path, rate="0.5")]
    assert key(book, tmp_path, rate="0.250") == keys[0]
    for changed in ["model.py", "rates.csv"]:
        (tmp_path / changed).write_text("1")
        keys.append(key(book, tmp_path))
    path = book.chapter("sample").path
    path.write_text(path.read_text() + "\nMore.\n")
    keys.append(key(type(book)(book.root), tmp_path))
    assert len(set(keys)) == 5


def test_the_key_follows_the_readers_file_and_folder(tmp_path):
    file = tmp_path / "rates.csv"
    keys = set()
    for content in ["0.1", "0.25"]:
        file.write_text(content)
        keys |= {fingerprint.of_choices(Choices({"data": str(path)})) for path in (file, tmp_path)}
    assert len(keys) == 4
