"""What fertlib offers its users, as plain data, and what one version lacks of another's."""

import argparse
import contextlib
import dataclasses
import inspect
import io
import pkgutil
import typing
from importlib import import_module

import fertlib
from fertlib import cli, ledger
from fertlib._base._paths import DATA
from fertlib._publish.chapters import Book


def describe():
    """The surface of the fertlib that is imported."""
    public = [m.name for m in pkgutil.iter_modules(fertlib.__path__) if m.name[0] != "_"]
    surface = library([fertlib, *(import_module(f"fertlib.{name}") for name in public)])
    rows, book = ledger.table(), Book()
    surface["members"] |= {
        "the columns of ledger.table": list(rows.columns),
        "the chapters of ledger.table": sorted(set(rows["chapter"])),
        "the tables of ledger.printed": sorted(p.stem for p in DATA.glob("printed/*.csv")),
        "the columns of fertlib ledger --csv": _header("ledger", "--csv", "--source", "alexander"),
        "the columns of fertlib summary": _header("summary", "--country", "SWE"),
        "the addresses of chapters": [page.address for page in book.chapters],
    }
    for name in surface["members"]["the tables of ledger.printed"]:
        table = ledger.printed(name).reset_index()
        surface["members"][f"the columns of the printed table {name}"] = list(table.columns)
    surface["commands"] = commands(cli._parser()[0])
    surface["parameters"] = {
        f"{'assignment' if page.is_assignment else 'chapter'} {page.name}": limits(page.parameters)
        for page in book.chapters + book.assignments
    }
    return surface


def library(modules):
    """The names in each module's `__all__`, with their members and signatures."""
    members, signatures = {}, {}

    def add_callable(path, value):
        signatures[path] = _signature(value)
        for name, parameter in inspect.signature(value).parameters.items():
            if choices := _choices(parameter.annotation):
                members[f"the choices of {name} in {path}"] = choices

    for module in modules:
        members[module.__name__] = sorted(module.__all__)
        for name in module.__all__:
            path, value = f"{module.__name__}.{name}", getattr(module, name)
            if isinstance(value, dict | tuple | list):
                members[path] = list(value)
            elif inspect.isclass(value) and issubclass(value, BaseException):
                members[f"the bases of {path}"] = [base.__name__ for base in value.__mro__[1:-2]]
            elif inspect.isclass(value):
                fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
                names = {*dir(value), *(field.name for field in fields)}
                members[path] = sorted(name for name in names if name[0] != "_")
                add_callable(path, value)
                for method, function in inspect.getmembers(value, inspect.isroutine):
                    if method[0] != "_":
                        add_callable(f"{path}.{method}", function)
            elif callable(value):
                add_callable(path, value)
    return {"members": members, "signatures": signatures}


def commands(parser, name="fertlib"):
    """What each flag and positional takes, for `parser` and for each of its commands."""
    found, position = {name: {}}, 0
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command, sub in action.choices.items():
                found |= commands(sub, f"{name} {command}")
            continue
        position += not action.option_strings
        takes = {"values": 1 if action.nargs in (None, "?") else action.nargs}
        if action.nargs != 0:
            takes["type"] = getattr(action.type, "__name__", "str")
        if action.nargs != 0 and action.default not in (None, "", []):
            takes["default"] = str(action.default)
        if isinstance(action, argparse._AppendAction):
            takes["repeats"] = True
        if action.required:
            takes["required"] = True
        for label in action.option_strings or [f"positional {position}"]:
            found[name][label] = dict(takes)
    return found


def limits(parameters):
    """The type of each parameter of a page, and its range or choices. Defaults may change."""
    found = {}
    for name, parameter in parameters.items():
        found[name] = {"type": type(parameter.default).__name__}
        if parameter.limits:
            found[name]["range"] = list(map(float, parameter.limits))
        if parameter.options:
            found[name]["choices"] = parameter.options
    return found


def breaks(released, current):
    """A sentence for each way in which `current` would fail a user of `released`."""
    comparisons = {
        "members": _lost_members,
        "signatures": _changed_signature,
        "commands": _changed_command,
        "parameters": _narrowed_parameters,
    }
    found = []
    for section, entries in released.items():
        for name, old in entries.items():
            new = current[section].get(name)
            faults = ["it is gone"] if new is None else comparisons[section](old, new)
            found += [f"{name}: {fault}." for fault in faults]
    return found


def _lost_members(old, new):
    return [f"{member} is gone" for member in old if member not in new]


def _changed_signature(old, new):
    old, new = _arguments(old), _arguments(new)
    for name, was in old.items():
        now = new.get(name)
        if now is None:
            yield f"the argument {name} is gone"
            continue
        if was["position"] not in (None, now["position"]):
            yield f"{name} must stay in position {was['position']}"
        if was["by_name"] and not now["by_name"]:
            yield f"{name} cannot be given by name"
        if was["default"] not in ("", now["default"]):
            yield f"the default of {name} was {was['default']} and is {now['default'] or 'gone'}"
    for name, now in new.items():
        if name not in old and not now["default"] and name[0] != "*":
            yield f"the new argument {name} needs a default"


def _changed_command(old, new):
    for label, was in old.items():
        now = new.get(label)
        if now is None:
            yield f"{label} is gone"
        elif was not in (now, now | {"required": True}):
            yield f"{label} was {was} and is {now}"
    for label, now in new.items():
        if label not in old and now.get("required"):
            yield f"the new {label} must be optional"


def _narrowed_parameters(old, new):
    for name, was in old.items():
        now = new.get(name)
        if now is None:
            yield f"the parameter {name} is gone"
            continue
        if now["type"] != was["type"]:
            yield f"{name} was of type {was['type']} and is of type {now['type']}"
        everything = [float("-inf"), float("inf")]
        (low, high), (least, most) = was.get("range", everything), now.get("range", everything)
        if least > low or most < high:
            yield f"{name} took {low:g} to {high:g} and takes only {least:g} to {most:g}"
        if "choices" in now and not set(was.get("choices", [None])) <= set(now["choices"]):
            yield f"{name} takes only {', '.join(now['choices'])}"


def _signature(function):
    """The arguments as they stand in a `def`, without annotations."""
    arguments = inspect.signature(function).parameters.values()
    kinds = [argument.kind for argument in arguments]
    words = [str(argument.replace(annotation=argument.empty)) for argument in arguments]
    if inspect.Parameter.KEYWORD_ONLY in kinds and inspect.Parameter.VAR_POSITIONAL not in kinds:
        words.insert(kinds.index(inspect.Parameter.KEYWORD_ONLY), "*")
    if count := kinds.count(inspect.Parameter.POSITIONAL_ONLY):
        words.insert(count, "/")
    return words


def _arguments(words):
    """How each argument of a `_signature` can be given."""
    found, positional = {}, True
    for index, word in enumerate(words):
        name, _, default = word.partition("=")
        if name not in ("*", "/"):
            found[name] = {
                "position": len(found) + 1 if positional and name[:2] != "**" else None,
                "by_name": "/" not in words[index:],
                "default": default,
            }
        positional = positional and name[0] != "*"
    return found


def _choices(annotation):
    if typing.get_origin(annotation) is typing.Literal:
        return list(typing.get_args(annotation))
    return [choice for part in typing.get_args(annotation) for choice in _choices(part)]


def _header(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        assert cli.main(arguments) == 0
    return printed.getvalue().partition("\n")[0].split(",")
