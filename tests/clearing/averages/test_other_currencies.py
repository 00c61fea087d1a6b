"""Groups in sterling, where each conversion rounds. A tick is 0.01, and is worth 0.40 GBP."""

from collections import Counter
from decimal import Decimal
from fractions import Fraction

import pytest
from django.db import transaction
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from clearing.averages.holders import held_groups
from clearing.averages.models import Group
from contracts.models import BusinessDay
from settlement.audit import averages
from settlement.audit.naming import named
from settlement.corrections.adjustments import usd_cents_at
from settlement.corrections.averages import _differences
from settlement.corrections.models import Adjustment
from settlement.corrections.workings import steps_of
from tests.clearing.averages.test_slips import reprice
from tests.settlement.corrections.slips import FAR, FRI, MON, TUE, row

CLOSE = 11430


@pytest.fixture
def office(office):
    office.instrument = FAR
    return office


def faults():
    checks = averages.checks_of(BusinessDay.objects.get(date=FRI))
    return [fault for check in checks for fault in named(check, {"day": FRI})]


def test_a_later_bust_leaves_no_cent_in_the_groups_own_account(office):
    office.spots(**{FRI: "1.3100"})
    office.fill({"F1": (1, "114.00"), "F2": (2, "114.01")})
    office.group(["F1", "F2"], A=3)
    office.close(price="114.01")
    reprice(office, "F1", 11399)
    office.close(MON, "114.01")
    # The residual goes from one tick, 0.524 USD, to two, 1.048. The step between them is 0.524.
    assert office.usd() == {"1001/A": "1.05"}
    steps = steps_of(Adjustment.objects.get(kind="average_difference", account__code="H1"))
    assert [str(step.figure) for step in steps[-3:]] == ["0.524", "0.006", "0.53"]


def test_nor_do_two_groups_of_one_day(office):
    office.spots(**{FRI: "1.3100"})
    for name in "AB":
        office.fill({f"{name}1": (1, "114.00"), f"{name}2": (2, "114.01")})
        office.group([f"{name}1", f"{name}2"], **{name: 3})
    office.close(price="114.01")
    # H1 gains 1.048 USD as variation margin, and pays 0.524 twice.
    assert office.usd() == {"1001/A": "0.52", "1001/B": "0.52"}
    office.close(MON, "114.01")


def test_equal_receivers_get_the_same_whichever_fills_they_hold(office):
    office.spots(**{FRI: "1.3100"})
    office.fill({"F1": (1, "114.00"), "F2": (1, "114.02")})
    office.group(["F1", "F2"], A=1, B=1)
    office.close(price="114.01")
    reprice(office, "F1", 11398)
    office.close(MON, "114.01")
    # One is paid two ticks, 1.048 USD, and hands one on.
    assert office.usd() == {"1001/A": "0.52", "1001/B": "0.52"}


def test_the_audit_finds_a_cent_too_many(office, monkeypatch):
    office.spots(**{FRI: "1.3100"})
    office.fill({"F1": (1, "114.00"), "F2": (1, "114.02")})
    office.group(["F1", "F2"], A=1, B=1)
    office.close(price="114.01")
    monkeypatch.setattr(
        "settlement.corrections.averages.from_cents", lambda n: Decimal(n + 1) / 100
    )
    reprice(office, "F1", 11398)
    assert any("moved 0.53 USD for the average, but 0.52 is due" in each for each in faults())


def test_an_account_on_both_sides_has_its_bust_and_its_average_each_rounded(office):
    office.spots(**{FRI: "1.3100"})
    office.file("trades", row("F1", FRI, "10:00", FAR, 2, "114.00", seller="1001/A"))
    office.fill({"F2": (2, "114.02")})
    office.group(["F1", "F2"], A=2, B=2)
    office.close(price="114.01")
    reprice(office, "F1", 11398)
    office.close(MON, "114.01")
    # The average falls a tick, so each gains two, 1.048 USD. A's sale loses four, 2.096.
    assert office.usd("adjustments") == {"1001/A": "-1.05", "1001/B": "1.05"}


def rounded_alone(held, price, gained_cents):
    """As books of an earlier release have it."""
    ticks, _ = _differences(held, price, gained_cents)
    return ticks, Counter({pk: usd_cents_at(each, price) for pk, each in ticks.items()})


def test_the_audit_accepts_a_difference_rounded_alone_and_a_repair_evens_it_out(
    office, monkeypatch
):
    office.spots(**{FRI: "1.3100"})
    office.fill({"F1": (1, "114.00"), "F2": (2, "114.01")})
    office.group(["F1", "F2"], A=3)
    with monkeypatch.context() as patch:
        patch.setattr("settlement.corrections.averages._differences", rounded_alone)
        office.close(price="114.01")
        reprice(office, "F1", 11399)
        office.close(MON, "114.01")
    assert office.usd() == {"1001/A": "1.05", "1001/H1": "-0.01"}
    office.correct_rate(FRI, "spot", "GBP", "1.3200")
    office.close(TUE, "114.01")
    # Two ticks are now 1.056 USD.
    assert office.usd() == {"1001/A": "1.06"}


FILLS = st.lists(st.tuples(st.integers(1, 9), st.integers(11400, 11420)), min_size=2, max_size=3)
RATES = st.integers(12000, 14000)


@settings(
    max_examples=4,
    phases=[Phase.generate],
    derandomize=True,
    deadline=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(
    groups=st.lists(FILLS, min_size=3, max_size=3),
    sells=st.booleans(),
    rates=st.tuples(RATES, RATES),
    slips=st.permutations(["bust", "bust", "bust", "unload", "rate"]),
    chance=st.randoms(use_true_random=False),
)
def test_any_slips_leave_each_account_its_lots_at_the_average(
    office, groups, sells, rates, slips, chance
):
    """A takes a lot of each group, and B the rest."""
    fills = {f"G{g}F{n}": fill for g, its in enumerate(groups) for n, fill in enumerate(its)}
    rate, corrected = (Decimal(each).scaleb(-4) for each in rates)
    with transaction.atomic():
        office.spots(**{FRI: rate})
        paths = {
            name: office.fill({name: (lots, Decimal(ticks) / 100)}, sells)
            for name, (lots, ticks) in fills.items()
        }
        for g, its in enumerate(groups):
            names = [name for name in fills if name.startswith(f"G{g}")]
            office.group(names, A=1, B=sum(lots for lots, _ in its) - 1)
        office.close(price="114.30")
        assert "1001/H1" not in office.usd()
        to_bust = chance.sample(sorted(fills), 3)
        for slip in slips:
            if slip == "rate" and corrected != rate:
                office.correct_rate(FRI, "spot", "GBP", rate := corrected)
            elif slip == "unload":
                office.unload("trades", paths[gone := chance.choice(sorted(fills))])
                del fills[gone]
            elif slip == "bust" and (name := to_bust.pop()) in fills:
                fills[name] = fills[name][0], fills[name][1] - chance.randint(1, 9)
                reprice(office, name, fills[name][1])
            assert faults() == []
        office.settle(MON, "114.30")
        paid, held = office.usd(), held_groups(Group.objects.with_names().order_by("id"))
        transaction.set_rollback(True)

    assert "1001/H1" not in paid
    due = Counter()
    for g, group in enumerate(held):
        its = [fill for name, fill in fills.items() if name.startswith(f"G{g}")]
        average = Fraction(sum(n * ticks for n, ticks in its), sum(n for n, _ in its))
        for pk, lots in group.now.lots_of.items():
            due[pk] += (-1 if sells else 1) * lots * (CLOSE - average) * Fraction(rate) * 2 / 5
    for account in office.user.member.accounts.filter(code__in="AB"):
        # Half a cent for its variation margin, and for each group half a cent for the price and
        # a cent and a half for its part of the residual.
        assert abs(Fraction(paid.get(str(account), 0)) - due[account.pk]) <= Fraction(65, 1000)
