"""Writing results into a folder without harming what else is there.

Each output folder holds a record of the files that fertlib wrote, with their checksums. Only a
file that is still as recorded is ever replaced or removed.
"""

import hashlib
import json
import shutil
from contextlib import suppress
from pathlib import Path

from fertlib.errors import InputError

RECORD = ".fertlib-files.json"


def is_current(target: Path, key: str) -> bool:
    """Whether `target` holds, intact, the result that was delivered under `key`."""
    recorded, files = _record(target)
    return recorded == key and all(_checksum(target / name) in sums for name, sums in files.items())


def deliver(source: Path, target: Path, key: str = "") -> None:
    """Make `target` hold the files of `source`, or change nothing if that would lose a file."""
    _, old = _record(target)
    files = (path for path in sorted(source.rglob("*")) if path.is_file())
    new = {path.relative_to(source).as_posix(): [_checksum(path)] for path in files}
    for name in new:
        path = target / name
        blocked = [p for p in path.parents if p.is_relative_to(target) and p.is_file()]
        occupied = path.exists() or path.is_symlink()
        if blocked or (occupied and _checksum(path) not in new[name] + old.get(name, [])):
            why = "has been changed since fertlib wrote it" if name in old else "is not fertlib's"
            raise InputError(
                f"{(blocked or [path])[0]} {why} and would be overwritten. "
                "Move it, or choose another folder with --out."
            )
    # Recording both versions first lets the next run finish an interrupted one.
    target.mkdir(parents=True, exist_ok=True)
    _write(target, "", {name: old.get(name, []) + new.get(name, []) for name in old | new})
    for name in new:
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.move(source / name, target / name)
    for name in old.keys() - new.keys():
        path = target / name
        if path.resolve().is_relative_to(target.resolve()) and _checksum(path) in old[name]:
            path.unlink()
            with suppress(OSError):
                path.parent.rmdir()
    _write(target, key, new)


def _checksum(path: Path) -> str:
    if path.is_symlink() or not path.is_file():
        return "not a file"
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _record(target: Path) -> tuple[str, dict[str, list[str]]]:
    try:
        record = json.loads((target / RECORD).read_bytes())
        return str(record["key"]), dict(record["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return "", {}


def _write(target: Path, key: str, files: dict[str, list[str]]) -> None:
    draft = target / f"{RECORD}.new"
    draft.write_text(json.dumps({"format": 1, "key": key, "files": files}), encoding="utf-8")
    draft.replace(target / RECORD)
