"""Every released name, argument, flag and parameter still works, and a break would be caught."""

import argparse
import types
from pathlib import Path

import pytest
import yaml

from fertlib._engine.parameters import read
from tests.released import surface

RELEASES = sorted(Path(__file__).parent.glob("*/surface.yml"))


def test_the_released_surface_is_kept():
    current = surface.describe()
    assert RELEASES
    for path in RELEASES:
        faults = surface.breaks(yaml.safe_load(path.read_bytes()), current)
        assert not faults, "\n".join([f"This breaks version {path.parent.name}:", *faults])


def edited(text, old, new):
    assert text.count(old) == 1
    return text.replace(old, new)


MODULE = """
from dataclasses import dataclass
from typing import Literal

__all__ = ["STATUSES", "Error", "Fit", "fit", "say"]
STATUSES = ("good", "bad")

class Error(ValueError): ...

@dataclass
class Fit:
    level: float
    def interval(self, width=0.9): ...

def fit(rates, year=2000, *, how: Literal["peak", "iterate"] | None = None, span): ...
def say(template, /, *values, **options): ...
"""


def library(source):
    module = types.ModuleType("m")
    exec(source, vars(module))
    return surface.library([module])


@pytest.mark.parametrize(
    ("old", "new", "faults"),
    [
        ('"say"]', '"say", "dataclass"]', []),
        ('"bad"', '"unsure", "bad"', []),
        ("span)", "span=20, smooth=1)", []),
        ("2000, *,", "2000, ages=None, *,", []),
        ('"iterate"', '"iterate", "none"', []),
        ("level: float", "level: float\n    frozen: tuple = ()", []),
        ("template, /,", "template,", []),
        (', "say"', "", ["m: say is gone.", "m.say: it is gone."]),
        ('"good", "bad"', '"good",', ["m.STATUSES: bad is gone."]),
        ("ValueError", "Exception", ["the bases of m.Error: ValueError is gone."]),
        (', "iterate"', "", ["the choices of how in m.fit: iterate is gone."]),
        ("year=", "date=", ["m.fit: the argument year is gone."]),
        ("2000", "2010", ["m.fit: the default of year was 2000 and is 2010."]),
        ("=2000", "", ["m.fit: the default of year was 2000 and is gone."]),
        ("rates, ", "rates, ages=None, ", ["m.fit: year must stay in position 2."]),
        ("year=2000, *", "*, year=2000", ["m.fit: year must stay in position 2."]),
        ("rates, ", "rates, /, ", ["m.fit: rates cannot be given by name."]),
        ("span)", "span, smooth)", ["m.fit: the new argument smooth needs a default."]),
        (", **options", "", ["m.say: the argument **options is gone."]),
        ("width", "size", ["m.Fit.interval: the argument width is gone."]),
        ("interval", "band", ["m.Fit: interval is gone.", "m.Fit.interval: it is gone."]),
        ("level: float", "", ["m.Fit: level is gone.", "m.Fit: the argument level is gone."]),
    ],
)
def test_a_library_may_only_gain(old, new, faults):
    assert surface.breaks(library(MODULE), library(edited(MODULE, old, new))) == faults


COMMAND = """
run = parser.add_subparsers().add_parser("run")
run.add_argument("chapter")
run.add_argument("-p", "--parameter", nargs=2, action="append")
run.add_argument("--timeout", type=float, default=120)
"""


def commands(source):
    parser = argparse.ArgumentParser()
    exec(source, {"parser": parser})
    return {"commands": surface.commands(parser)}


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("120)", '120); run.add_argument("--pdf")', ""),
        ('"chapter"', '"name", nargs="?"', ""),
        ('"run"', '"execute"', "fertlib run: it is gone"),
        ('"-p", ', "", "-p is gone"),
        ("--timeout", "--limit", "--timeout is gone"),
        ('"chapter"', '"--chapter"', "positional 1 is gone"),
        ("float", "int", "--timeout was"),
        ("120", "60", "--timeout was"),
        ("120", "120, required=True", "--timeout was"),
        ("nargs=2", "nargs=1", "-p was"),
        (', action="append"', "", "-p was"),
        ("120)", '120); run.add_argument("folder")', "the new positional 2 must be optional"),
    ],
)
def test_a_command_may_only_gain(old, new, fault):
    faults = surface.breaks(commands(COMMAND), commands(edited(COMMAND, old, new)))
    assert fault in faults[0] if fault else not faults


CELL = """
rate = 0.18  # Per year (0.01 to 2)
year = 2000  # Any year
model = "period"  # Which (one of: period, cohort)
"""


def parameters(cell):
    return {"parameters": {"chapter c": surface.limits(read(cell))}}


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("2000", "2019", ""),
        ("0.01 to 2", "0 to 3", ""),
        (" (0.01 to 2)", "", ""),
        ("cohort)", "cohort, both)\nspan = 20  # Years", ""),
        ("rate =", "speed =", "the parameter rate is gone"),
        ("2000", "2000.0", "year was of type int and is of type float"),
        ("0.01", "0.05", "rate took 0.01 to 2 and takes only 0.05 to 2"),
        ("to 2", "to 1", "rate took 0.01 to 2 and takes only 0.01 to 1"),
        ("Any year", "A year (1950 to 2019)", "year took -inf to inf and takes only 1950 to 2019"),
        (", cohort", "", "model takes only period"),
    ],
)
def test_a_chapter_may_only_gain(old, new, fault):
    faults = surface.breaks(parameters(CELL), parameters(edited(CELL, old, new)))
    assert faults == ([f"chapter c: {fault}."] if fault else [])
