"""`house`: a small clearing house that a test drives with files, as an operator would."""

import csv
import io
from datetime import date
from functools import cache, wraps
from itertools import count
from pathlib import Path

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command

from contracts.catalogue import install_catalogue
from core import clock
from core.audit_log import Stamp
from core.compiled import compiled
from core.exports import write_csv
from core.refusals import Refusal
from members.models import User
from novate.loads import load_file
from settlement.reports import REPORTS
from tests.snapshots import fill_empty_database, repeat
from tests.web.book import settle_two_days

SHARED = Path(__file__).resolve().parents[2] / "shared"
PASSWORD = "a test password"

HEADERS = {
    "members": "code,name,type,cleared_by",
    "users": "code,name,member,roles",
    "accounts": "member,code,name,category",
    "instruments": "instrument",
    "holidays": "calendar,date",
    "hours": "effective_from,opens,closes",
    "positions": "date,member,account,instrument,quantity",
    "trades": "trade_id,executed_at,instrument,quantity,price,"
    "buy_member,buy_account,sell_member,sell_account,kind",
    "quotes": "date,instrument,bid,bid_quantity,ask,ask_quantity",
    "prices": "date,instrument,price,reason",
    "base-prices": "instrument,price",
    "volatilities": "date,instrument,volatility,rate",
    "spot": "as_of,currency,usd_rate",
    "bank": "date,amount,reference,text",
    "bank-accounts": "clearing_member,category,iban,bic,name",
    "default-fund": "date,clearing_member,amount",
    "rbi": "date,usd,eur,gbp",
    "collateral": "date,clearing_member,category,asset,amount",
}
MEMBERS = (
    "3001,Test Clearer A,clearing,",
    "7001,Test Clearer B,clearing,",
    "1001,Test Trader A,trading,3001",
    "50002,Test Trader C,trading,3001",
    "5001,Test Trader B,trading,7001",
)
ACCOUNTS = tuple(
    f"{member},{code},Test {code},{category}"
    for member in ("1001", "50002", "5001")
    for code, category in (
        ("H1", "house"),
        ("H2", "house"),
        ("S1", "segregated"),
        ("N1", "non-segregated"),
    )
)


def shared_file(name):
    """A file that lies beside the checkout. The test is skipped where it is absent."""
    path = SHARED / name
    if not path.exists():
        pytest.skip(f"needs shared/{name}")
    return path


def everything_stored():
    """Every row of every table, to show that something changed nothing."""
    return {model.__name__: sorted(map(repr, _rows_of(model)())) for model in apps.get_models()}


@cache
def _rows_of(model):
    return compiled()(model._default_manager.order_by().values_list)


class House:
    """Clearer 3001 clears traders 1001 and 50002, and 7001 clears 5001. Each has H1 H2 S1 N1."""

    def __init__(self, folder):
        self.folder = folder
        self._numbers = count(1)

    def open(self):
        fill_empty_database("house", self._admit_members)
        return self

    def open_with_book(self):
        fill_empty_database("book", lambda: settle_two_days(self.open()))
        return self

    def _admit_members(self):
        install_catalogue()
        self.load("members", *MEMBERS)
        self.load("accounts", *ACCOUNTS)

    def file(self, kind, *rows, header=None):
        path = self.folder / f"{kind}-{next(self._numbers)}.csv"
        path.write_text("\n".join([header or HEADERS[kind], *rows, ""]), encoding="utf-8")
        return path

    def load(self, kind, *rows, header=None, **options):
        return self.load_path(kind, self.file(kind, *rows, header=header), **options)

    def load_path(self, kind, path, now=None, **options):
        return load_file(kind=kind, path=path, stamp=Stamp("test", now or clock.now()), **options)

    def refusal(self, kind, *rows, **options):
        """The text with which these rows are refused."""
        with pytest.raises(Refusal) as refused:
            self.load(kind, *rows, **options)
        return str(refused.value)

    def trade_row(self, at, instrument, lots, price, buyer="1001/H1", seller="5001/H1", kind=""):
        sides = f"{buyer},{seller}".replace("/", ",")
        return f"T{next(self._numbers)},{at},{instrument},{lots},{price},{sides},{kind}"

    def trade(self, *args, **options):
        return self.load("trades", self.trade_row(*args, **options))

    def price(self, day, instrument, price):
        return self.load("prices", f"{day},{instrument},{price},test")

    def command(self, *args):
        output = io.StringIO()
        call_command(*args, stdout=output, stderr=io.StringIO())
        return output.getvalue()

    def settle(self, day):
        return self.command("settle", day)

    def failure(self, *args):
        """The text with which this command is refused."""
        with pytest.raises(CommandError) as refused:
            self.command(*args)
        return str(refused.value)

    def price_of(self, day, instrument):
        (found,) = self.report("prices", day, "price", "method", instrument=instrument)
        return found

    def report(self, name, day, *columns, **where):
        """The rows that match `where`: whole, or as the values of the columns asked for."""
        stream = io.BytesIO()
        write_csv(REPORTS[name](date.fromisoformat(day)), stream)
        rows = csv.DictReader(io.StringIO(stream.getvalue().decode()))
        rows = [row for row in rows if where.items() <= row.items()]
        if len(columns) == 1:
            return [row[columns[0]] for row in rows]
        return [tuple(row[column] for column in columns) for row in rows] if columns else rows

    def user(self, roles, member=""):
        code = f"U{next(self._numbers)}"
        self.load("users", f"{code},Test user,{member},{roles}")
        user = User.objects.get(code=code)
        user.set_password(PASSWORD)
        user.save()
        return user


def built_once(fixture):
    """For a fixture that takes `house` or `book`, writes only to the database, and returns it."""

    @wraps(fixture)
    def copied(**asked):
        house = asked.get("house") or asked["book"]

        def build():
            assert fixture(**asked) is house
            return next(house._numbers)

        house._numbers = count(max(repeat(fixture, build), next(house._numbers)))
        return house

    return copied


@pytest.fixture
def house(db, tmp_path, request):
    house = House(tmp_path)
    return house.open_with_book() if "book" in request.fixturenames else house.open()


@pytest.fixture
def book(house):
    """The house after the two settled days of tests/web/book.py."""
    return house


@pytest.fixture
def live_house(transactional_db, tmp_path):
    """The same with real commits, for tests with other threads, processes or a browser."""
    return House(tmp_path).open()
