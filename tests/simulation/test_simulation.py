import ast
import os
from pathlib import Path

import pytest
from django.db import connection

from accounts.models import Account
from contracts.models import Instrument
from core.audit_log import Stamp
from settlement.corrections.adjustments import Cause, Difference, book_differences
from settlement.corrections.models import Adjustment
from tests.simulation.days import Simulation

USUAL_SEED, USUAL_DAYS = 1, 8
SEED = int(os.environ.get("SIMULATION_SEED", USUAL_SEED))
DAYS = int(os.environ.get("SIMULATION_DAYS", USUAL_DAYS))
# Any seed meets every event in so many days.
LONG_RUN = 60
EVENTS = {
    *("regular trade", "spread_leg trade", "moc trade", "wholesale trade"),
    *("give-up", "split", "position transfer", "portfolio transfer", "lapsed request"),
    *("bust on the day", "bust on a later day", "bust after expiry", "bust declined"),
    *("cancellation on the day", "cancellation on a later day"),
    "cancellation of a corrected moc trade",
    *("daily price corrected", "final price corrected", "price that follows a correction"),
    *("fee change", "spot rate", "holiday", "cash expiry", "delivered expiry"),
}


@pytest.fixture
def own_connection(live_house):
    """The matching worker sets timeouts on it, which the next test must not inherit."""
    yield
    connection.close()


@pytest.mark.usefixtures("own_connection", "redis")
def test_the_auditor_agrees_with_every_day(live_house):
    played = 0
    try:
        simulation = Simulation(live_house, SEED)
        while played < DAYS:
            played += 1
            faults = simulation.play_day()
            assert not faults, "\n".join(faults)
        assert f"Audit clean: {DAYS:,} settled" in live_house.command("audit")
    except Exception as error:
        settings = f"SIMULATION_SEED={SEED} SIMULATION_DAYS={played}"
        error.add_note(f"To repeat this: {settings} bin/test tests/simulation")
        raise
    if DAYS >= LONG_RUN or (SEED, DAYS) == (USUAL_SEED, USUAL_DAYS):
        assert set(+simulation.world.happened) == EVENTS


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
    first, second = simulation.play_day(only_orders=True)
    assert f"lifetime variation margin of ('1001/H1', '{held}')" in first
    assert f"lifetime variation margin of ('1001/H2', '{held}')" in second


@pytest.mark.parametrize("name", ["auditor.py", "record.py"])
def test_the_auditor_imports_nothing_from_the_product(name):
    nodes = list(ast.walk(ast.parse(Path(__file__).with_name(name).read_text())))
    imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    imported |= {a.name for node in nodes if isinstance(node, ast.Import) for a in node.names}
    standard = {"collections", "dataclasses", "datetime", "fractions", "typing"}
    assert imported <= {*standard, "tests.simulation.record"}
