"""Which rows go with a file, for every kind."""

from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest
from django.db import connection

from contracts.models import EnteredPrice
from core.models import AuditEntry, Load, Unload
from novate.unloading.kinds import UNDOABLE
from novate.unloading.record import Recorder
from tests.fixtures import everything_stored
from tests.unloading.slips import FAR_GOLD, loaded, run, trade, unload
from tests.web.book import GOLD, OPEN_DAY

MONTHS = (GOLD, FAR_GOLD, "DG-20161128")
ROWS = {
    "trades": [trade(name) for name in "ABC"],
    "prices": [f"{OPEN_DAY},{name},1355.00,Poll" for name in MONTHS],
    "quotes": [f"{OPEN_DAY},{name},1355.00,2,," for name in MONTHS],
    "base-prices": [f"{name},1355.00" for name in MONTHS],
    "volatilities": [
        f"{OPEN_DAY},DINRO-20160727-160-C,6.5,",
        *(f"{OPEN_DAY},DINR{m}16,7,1" for m in "NQ"),
    ],
    "spot": [f"{OPEN_DAY} 23:55,{name},1.10" for name in ("EUR", "GBP", "CHF")],
    "default-fund": [f"{OPEN_DAY},{code},50.00" for code in ("3001", "7001", "")],
    "rbi": [f"2016-07-1{n},67.10,," for n in (1, 2, 3)],
    "collateral": [f"{OPEN_DAY},3001,house,{name},50.00" for name in ("USD", "AED", "gold")],
}
# A bank's file goes by statements, not rows: tests/banking/statements has it.
every_kind = pytest.mark.parametrize("kind", [kind for kind in UNDOABLE if kind != "bank"])


def counting(kind):
    rows = UNDOABLE[kind].rows.standing()
    return (rows.filter(amount__gt=0) if kind == "collateral" else rows).count()


def saved_again(path):
    """Under another name, in another order, as a spreadsheet writes it."""
    header, *rows = path.read_text().replace(".00", "").replace(".10", ".1").splitlines()
    copy = path.with_name(f"Copy of {path.name}")
    copy.write_text("\r\n".join([header, *reversed(rows)]).replace(",", ";"), "utf-8-sig")
    return copy


@every_kind
def test_a_file_is_known_by_its_rows_and_can_go_and_come_back(house, kind):
    path = loaded(house, kind, *ROWS[kind])
    for named in (path, saved_again(path)):
        assert unload(kind, named).startswith(f"{kind}: 3 undone, 0 kept")
        assert counting(kind) == 0
        before = everything_stored()
        assert "was unloaded already" in unload(kind, path)
        assert "was unloaded already" in unload(kind, saved_again(path))
        assert everything_stored() == before
        assert run("load", kind, path).startswith(f"{kind}: 3 added")
    entry = AuditEntry.objects.filter(action=f"{kind} unloaded").last()
    assert (entry.actor, entry.after["reason"]) == ("command line", "The wrong file")
    assert run("audit").startswith("Audit clean")


@every_kind
@pytest.mark.parametrize("is_recorded", [True, False], ids=["recorded", "from before records"])
def test_rows_that_it_found_stay(house, monkeypatch, kind, is_recorded):
    first, second, third = ROWS[kind]
    with monkeypatch.context() as patch:
        if not is_recorded:
            patch.setattr(Recorder, "record", lambda *args, **options: None)
        earlier, later = loaded(house, kind, first, second), loaded(house, kind, second, third)
    assert Load.objects.exists() == is_recorded
    assert "loaded nothing" in unload(kind, house.file(kind, third))
    assert unload(kind, saved_again(later)).startswith(f"{kind}: 1 undone, 1 kept")
    assert "was unloaded already" in unload(kind, later)
    assert counting(kind) == 2
    assert unload(kind, earlier).startswith(f"{kind}: 2 undone, 0 kept")


@every_kind
def test_a_row_that_a_later_file_gave_too_goes_with_the_last_of_them(house, kind):
    wrong, right = loaded(house, kind, *ROWS[kind]), loaded(house, kind, *ROWS[kind][:2])
    told = unload(kind, wrong)
    assert told.startswith(f"{kind}: 1 undone, 2 kept")
    assert f"({right.name}) gave them too" in told
    assert unload(kind, right).startswith(f"{kind}: 2 undone, 0 kept")


@every_kind
def test_a_file_that_was_never_loaded_is_refused(house, kind):
    loaded(house, kind, ROWS[kind][0])
    before = everything_stored()
    told = house.failure("unload", kind, house.file(kind, *ROWS[kind]), "--reason", "Wrong")
    assert f"was never loaded as {kind}: 2 of its 3 row(s) match nothing" in told
    assert everything_stored() == before


def test_it_needs_a_reason_and_good_rows(house):
    path = loaded(house, "trades", trade("A"))
    assert house.failure("unload", "trades", path, "--reason", " ") == "Give a reason."
    assert "at most 500" in house.failure("unload", "trades", path, "--reason", "x" * 501)
    bad = house.file("trades", trade("A", buyer="1001/X9"))
    assert "line 2, column buy_account" in house.failure("unload", "trades", bad, "--reason", "x")


def test_a_replaced_price_counts_again_and_a_later_one_stays(house):
    def prices(near, far):
        rows = f"{OPEN_DAY},{GOLD},{near},Poll", f"{OPEN_DAY},{FAR_GOLD},{far},Poll"
        return loaded(house, "prices", *rows)

    prices("1350", "1360")
    wrong = prices("1351", "1361")
    house.price(OPEN_DAY, FAR_GOLD, "1362")
    told = unload("prices", wrong)
    assert f"{GOLD} at 1,350.00 for {OPEN_DAY} counts again" in told
    assert f"{FAR_GOLD} at 1,362.00 for {OPEN_DAY} had replaced it, and stays" in told
    in_force = {p.instrument.name: p.price for p in EnteredPrice.objects.in_force().order_by("pk")}
    assert in_force == {GOLD: Decimal(1350), FAR_GOLD: Decimal(1362)}


def test_ids_that_a_refused_load_drew_are_no_part_of_the_next(house):
    house.load("trades", trade("A"), dry_run=True)
    path = loaded(house, "trades", trade("A"), trade("B"), trade("A"))
    assert unload("trades", saved_again(path)).startswith("trades: 2 undone")


def test_two_people_at_once_undo_it_once(live_house):
    path = loaded(live_house, "trades", *ROWS["trades"])

    def one_of_them(_):
        try:
            return unload("trades", path).splitlines()[0]
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        told = sorted(pool.map(one_of_them, range(2)))
    assert told == ["trades: 0 undone, 0 kept", "trades: 3 undone, 0 kept"]
    assert Unload.objects.count() == 1
    assert run("audit").startswith("Audit clean")
