import ast
import os
import time
from decimal import Decimal
from pathlib import Path

import pytest
from django.db import connection

from accounts.models import Account
from contracts.models import Instrument
from core.audit_log import Stamp
from settlement.corrections.adjustments import Cause, Difference, book_differences
from settlement.corrections.manual import adjust_by_hand
from settlement.corrections.models import Adjustment
from settlement.corrections.rates import correct_rate
from tests.simulation import treasury
from tests.simulation.days import Simulation
from tests.simulation.record import CONTRACTS
from tests.simulation.world import FOUR_PLACES, decimal

USUAL_SEED, USUAL_DAYS = 1, 14
DAYS = int(os.environ.get("SIMULATION_DAYS", USUAL_DAYS))
# A run of up to so many days is hurried, so that it meets every event.
SHORT_RUN = 20
EVENTS = {
    *treasury.EVENTS,
    *("regular trade", "spread_leg trade", "moc trade", "wholesale trade"),
    *("give-up", "split", "position transfer", "portfolio transfer", "lapsed request"),
    *("bust on the day", "bust on a later day", "bust after expiry", "bust declined"),
    *("cancellation on the day", "cancellation on a later day"),
    "cancellation of a corrected moc trade",
    *("daily price corrected", "final price corrected", "price that follows a correction"),
    *("fee change", "spot rate", "holiday", "cash expiry", "delivered expiry"),
    *("manual adjustment", "change of clearer", "change of category", "preview"),
    *(
        f"{how} {figure}"
        for how in ("wrong", "impossible")
        for figure in ("price", "spot rate", "RBI rate")
    ),
    *(f"{figure} {way}" for figure in ("price", "spot rate") for way in ("replaced", "unloaded")),
    *("price withdrawn", "spot rate withdrawn", "price corrected", "spot rate corrected"),
    *("held and put right", "confirmed by mistake"),
    *("invented trades", "late trades", "trades at a wrong price", "trades in a wrong unit"),
    *("trades with wrong lots", "trades for a wrong account", "cancellation of an invented trade"),
    *("trades unloaded on the open day", "trades unloaded after settling"),
    *("right trades loaded on the open day", "right trades loaded after settling"),
    *("collateral unloaded", "back-dated collateral", "manual adjustment reversed"),
    *("holiday called off before the open", "holiday called off while trading"),
    *("holiday declared after the run", "holiday declared after trading began"),
    *("transfer that grew", "allocation file sent twice"),
    *("noticed the same day", "noticed the next day", "noticed days later", "noticed after expiry"),
}


def seeds():
    """Such as `7`, `1-10` or `2,5-6`."""
    asked = os.environ.get("SIMULATION_SEEDS", os.environ.get("SIMULATION_SEED", str(USUAL_SEED)))
    ranges = [[int(end) for end in part.split("-")] for part in asked.split(",")]
    return [seed for ends in ranges for seed in range(ends[0], ends[-1] + 1)]


@pytest.fixture
def own_connection(live_house):
    """The matching worker sets timeouts on it, which the next test must not inherit."""
    yield
    connection.close()


@pytest.mark.usefixtures("own_connection", "redis")
@pytest.mark.parametrize("seed", seeds())
def test_the_auditor_agrees_with_every_day(live_house, seed, capsys):
    simulation = Simulation(live_house, seed, is_hurried=DAYS <= SHORT_RUN)
    outcome, started = "agrees", time.monotonic()
    try:
        for played in range(1, DAYS + 1):
            faults = simulation.play_day(is_last=played == DAYS)
            assert not faults, "\n".join(faults)
        assert simulation.record.outstanding == []
        assert simulation.changed_reports() == []
        assert f"Audit clean: {DAYS:,} settled" in live_house.command("audit")
    except BaseException as error:
        first_line = str(error).partition("\n")[0]
        outcome = f"FAILS with {type(error).__name__}: {first_line}"
        settings = f"SIMULATION_SEEDS={seed} SIMULATION_DAYS={DAYS}"
        error.add_note(f"To repeat this: {settings} bin/test tests/simulation/test_simulation.py")
        raise
    finally:
        happened = +simulation.world.happened
        slips = sum(count for event, count in happened.items() if event.startswith("noticed"))
        done = f"{len(simulation.record.closed_days)} days, {slips} slips noticed"
        unmet = ", ".join(sorted(EVENTS - set(happened))) or "none"
        with capsys.disabled():
            print(f"\nSeed {seed} {outcome} ({done}, {time.monotonic() - started:.0f} s).")
            print(f"Events not met: {unmet}.", flush=True)
    if (seed, DAYS) == (USUAL_SEED, USUAL_DAYS):
        assert EVENTS - set(happened) == set()


def test_the_auditor_catches_one_tick_that_balances_and_that_nobody_asked_for(house):
    simulation = Simulation(house, USUAL_SEED)
    assert simulation.play_day(only_orders=True) == []
    record, day = simulation.record, simulation.record.previous_day
    held = Instrument.objects.get(name=min(name for _, name in record.opening))
    gainer, loser = Account.objects.filter(member__code="1001", category="house").order_by("code")
    book_differences(
        kind=Adjustment.Kind.BUST_DIFFERENCE,
        cause=Cause("planted", "planted", "A planted error"),
        differences=[Difference(a.pk, held.pk, day, n) for a, n in ((gainer, 1), (loser, -1))],
        stamp=Stamp("test", simulation.world.now),
    )
    first, second, *in_usd = simulation.play_day(only_orders=True)
    assert f"lifetime variation margin of ('1001/H1', '{held}')" in first
    assert f"lifetime variation margin of ('1001/H2', '{held}')" in second
    assert ["lifetime cash" in each for each in in_usd] == [True, True]


def test_the_auditor_catches_one_cent_of_lifetime_cash(house):
    """It is in the obligation and the ledger too, so nothing else is amiss."""
    simulation = Simulation(house, USUAL_SEED)
    cent = {"member": "5001", "account": "S1", "amount_usd": Decimal("0.01")}
    adjust_by_hand(**cent, reason="A planted error", stamp=simulation.world.stamp)
    (fault,) = simulation.play_day(only_orders=True)
    assert "lifetime cash of ('5001/S1', '', '7001 segregated'): reported 0.01, but 0.0" in fault


def test_the_auditor_catches_a_fourth_place_in_the_rate_of_an_earlier_day(house):
    """Every amount in sterling stays right."""
    simulation = Simulation(house, USUAL_SEED)
    assert simulation.play_day(only_orders=True) == []
    day = simulation.record.previous_day
    rate = decimal(simulation.record.spot[day] + 5 * FOUR_PLACES)
    planted = {"day": day, "kind": "spot", "currency": "GBP", "reason": "A planted error"}
    correct_rate(**planted, rate=rate, stamp=simulation.world.stamp)
    faults = simulation.play_day(only_orders=True)
    assert any("lifetime cash" in each for each in faults)
    assert all("DINRGBP" in each and "variation margin" not in each for each in faults)


def test_the_auditor_catches_a_cent_a_lot_of_initial_margin(house):
    simulation = Simulation(house, USUAL_SEED)
    day = simulation.record.day
    planted = (f"{symbol},{day},{terms.margin}.01" for symbol, terms in CONTRACTS.items())
    simulation.world.load("products", *planted, header="symbol,effective_from,initial_margin")
    faults = simulation.play_day(only_orders=True)
    assert {fault.split(" of ")[0] for fault in faults} == {
        f"{day}: initial margin",
        f"{day}: initial margin in USD",
    }


@pytest.mark.parametrize("name", ["auditor.py", "reckoning.py", "record.py", "options/auditor.py"])
def test_the_auditor_imports_nothing_from_the_product(name):
    nodes = list(ast.walk(ast.parse((Path(__file__).parent / name).read_text())))
    imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    imported |= {a.name for node in nodes if isinstance(node, ast.Import) for a in node.names}
    standard = {"collections", "dataclasses", "datetime", "fractions", "typing"}
    own = {f"tests.simulation.{each}" for each in ("auditor", "reckoning", "record")}
    assert imported <= {*standard, *own, "tests.margin.options.by_hand"}
