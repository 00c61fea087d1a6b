"""For any fills and any split, prices and residuals add up to the fills."""

from collections import Counter
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from django.db import transaction
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from clearing.averages.arithmetic import Average
from clearing.averages.splits import Part, lots_by_percent
from clearing.moves.group_lots import taken_from
from contracts.models import BusinessDay
from members.models import Member
from settlement.statements.averages import COLUMNS, average_rows
from settlement.statements.statement import Statement
from tests.settlement.corrections.slips import FRI

SOURCE = 0


def cut(lots, cuts):
    """Parts of so many lots, which leave the last one in the source."""
    ends = sorted({0, *(each % (lots + 1) for each in cuts)})
    return [end - start for start, end in pairwise(ends)]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(
    fills=st.lists(st.tuples(st.integers(1, 10**6), st.integers(-(10**9), 10**9)), min_size=1),
    cuts=st.lists(st.integers(0, 10**8)),
    side=st.sampled_from((1, -1)),
    tick_cents=st.integers(1, 10_000),
    evenly=st.booleans(),
)
def test_any_fills_and_any_split_add_up_to_the_cent(fills, cuts, side, tick_cents, evenly):
    left, held = Counter({n: lots for n, (lots, _) in enumerate(fills)}), Counter()
    total, cost = left.total(), sum(lots * ticks for lots, ticks in fills)
    asked = dict(enumerate(cut(total, cuts), start=1))
    for account, quantity in asked.items():
        taken = taken_from(left, quantity, evenly=evenly)
        left.subtract(taken)
        for n, lots in taken.items():
            held[account, fills[n][1]] += lots
    assert min(left.values()) >= 0
    for n, lots in (+left).items():
        held[SOURCE, fills[n][1]] += lots

    average = Average(side, held)
    gains = average.gains(SOURCE)
    residuals = average.payments(average.residual_ticks * tick_cents, SOURCE)

    assert 0 <= side * (average.price_ticks - Fraction(cost, total)) < 1
    paid = {}
    for account, lots in {**asked, SOURCE: left.total()}.items():
        own = sum(n * ticks for (holder, ticks), n in held.items() if holder == account)
        paid[account] = (side * own - gains[account]) * tick_cents - residuals[account]
        assert abs(paid[account] - Fraction(side * cost * tick_cents * lots, total)) < 1
        if account != SOURCE:
            assert residuals[account] >= 0
            at_average = side * lots * average.price_ticks * tick_cents
            assert paid[account] == at_average - residuals[account]
    assert sum(paid.values()) == side * cost * tick_cents


@settings(max_examples=100, derandomize=True)
@given(lots=st.integers(1, 10**6), cuts=st.lists(st.integers(0, 10**6), max_size=20))
def test_any_percentages_give_out_every_lot(lots, cuts):
    percents = [Decimal(each).scaleb(-4) for each in cut(10**6, [*cuts, 10**6])]
    given_out = lots_by_percent(lots, [Part(to_account="A", percent=each) for each in percents])
    assert sum(given_out) == lots
    assert all(abs(n - lots * p / 100) < 1 for n, p in zip(given_out, percents, strict=True))


@settings(
    max_examples=4,
    phases=[Phase.generate],
    derandomize=True,
    deadline=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(
    fills=st.lists(st.tuples(st.integers(1, 40), st.integers(-30, 30)), min_size=3, max_size=6),
    cuts=st.lists(st.integers(1, 500), min_size=2, max_size=3),
    sells=st.booleans(),
)
def test_so_do_the_statement_and_the_cash_of_a_run(office, fills, cuts, sells):
    named = {f"F{n}": (lots, 1355 + Decimal(ticks) / 10) for n, (lots, ticks) in enumerate(fills)}
    total, side = sum(lots for lots, _ in fills), -1 if sells else 1
    worth = sum(lots * price * 32 for lots, price in named.values())
    with transaction.atomic():
        office.fill(named, sells)
        office.group(named, **dict(zip("ABC", cut(total, cuts), strict=False)))
        office.close(price="1356.00")
        statement = Statement(Member.objects.get(code="1001"), BusinessDay.objects.get(date=FRI))
        rows = [dict(zip(COLUMNS, row, strict=True)) for row in average_rows(statement)]
        cash = {name: Decimal(usd) for name, usd in office.usd().items()}
        transaction.set_rollback(True)

    assert sum(cash.values()) == side * (total * 1356 * 32 - worth)
    assert sum(row["lots"] for row in rows) == total
    for row in rows:
        got = cash.get(f"1001/{row['account']}", 0)
        assert abs(got - side * row["lots"] * (1356 * 32 - worth / total)) < Decimal("0.01")
        if row["account"] != "H1":
            variation = side * row["lots"] * (1356 - row["average_price"]) * 32
            assert got == variation + row["residual_usd"]
