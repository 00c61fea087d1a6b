"""The check of names and arguments, on a small package that is released and then edited."""

import importlib
import sys

import pytest

from tests.releases.surface import python

RELEASED = """
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from functools import cache
from typing import TYPE_CHECKING

MOST_LOTS = 5
BUY, SELL = 1, -1

def post(day, amount, *, note="", actor=None): ...
@cache
def rate(currency): ...
def _helper(x): ...

@dataclass
class Leg:
    account: str
    cents: int = 0

class Base:
    def close(self): ...

class Book(Base):
    class Side(Enum):
        LONG = 1
    def __init__(self, name):
        self.orders = []
    def add(self, order): ...
    @property
    def depth(self): ...
"""
RATE = "@cache\ndef rate(currency): ..."


@pytest.fixture
def breaks_after(tmp_path, monkeypatch):
    package = tmp_path / "planted"
    package.mkdir()
    (package / "__init__.py").touch()
    (package / "books.py").write_text(RELEASED)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def forget():
        importlib.invalidate_caches()
        for name in [name for name in sys.modules if name.partition(".")[0] == "planted"]:
            del sys.modules[name]

    def edit(old, new, file="books.py"):
        assert RELEASED.count(old) == 1
        released = python.offered(tmp_path, ["planted"])
        (package / "books.py").unlink()
        (package / file).write_text(RELEASED.replace(old, new))
        (package / "rates.py").write_text("def rate(currency): ...\ndef by_code(code): ...")
        forget()
        found = python.breaks(released, ["planted"])
        return [each.removeprefix("planted.books.") for each in found]

    yield edit
    forget()


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("note=", "remark=", "post: parameter was removed: note"),
        ('note=""', "note", "post: parameter is now required: note"),
        ("actor=None", "actor=None, key", "post: parameter was added as required: key"),
        ("day, amount, *,", "day, *, amount,", "post: parameter kind was changed: amount"),
        ("day, amount", "amount, day", "post: positional parameter was moved: day"),
        ("def post", "def enter", "post is gone"),
        ("def post", "post = 1\ndef enter", "post: can no longer be called"),
        ("rate(currency)", "rate(code)", "rate: parameter was removed: currency"),
        (
            RATE,
            "from planted.rates import by_code as rate",
            "rate: parameter was removed: currency",
        ),
        (RATE, "if TYPE_CHECKING:\n    from planted.rates import rate", "rate is gone"),
        ("MOST_LOTS = 5", "", "MOST_LOTS is gone"),
        ("BUY, SELL = 1, -1", "BUY = 1", "SELL is gone"),
        ("class Leg", "class Posting", "Leg is gone"),
        ("account: str", "account: str\n    day: str", "Leg: parameter was added as required: day"),
        ("account: str", "", "Leg.account is gone"),
        ("self, name", "self, title", "Book: parameter was removed: name"),
        ("self.orders", "self.resting", "Book.orders is gone"),
        ("self, order)", "self, entry)", "Book.add: parameter was removed: order"),
        ("Book(Base)", "Book", "Book.close is gone"),
        ("    @property\n", "", "Book.depth: was a value, and is now a method"),
        ("LONG", "BOUGHT", "Book.Side.LONG is gone"),
    ],
)
def test_a_break_is_named(breaks_after, old, new, expected):
    assert expected in breaks_after(old, new)


def test_a_renamed_module_is_a_break(breaks_after):
    assert breaks_after("= 5", "= 5", file="ledger.py") == [
        "planted.books cannot be imported: No module named 'planted.books'"
    ]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (RATE, "from planted.rates import rate"),
        ("actor=None", "actor=None, key=None"),
        ("day, amount", "day, amount=0"),
        ("cents: int = 0", "cents: int = 0\n    note: str = ''"),
        ("def add(self, order)", "@staticmethod\n    def add(order)"),
        ("MOST_LOTS = 5", "MOST_LOTS = 6"),
        ("def _helper(x): ...", ""),
        ("from decimal import Decimal", ""),
    ],
)
def test_a_change_that_old_programs_survive_passes(breaks_after, old, new):
    assert breaks_after(old, new) == []
