from datetime import datetime

import pytest

from accounts.models import Grant
from approvals.controls import states
from approvals.models import Request
from approvals.switching import shortages
from clearing.models import Move, Movement, Position
from contracts.catalogue import install_catalogue
from contracts.days import current_day, settled_through
from contracts.listings import Listings
from contracts.models import BusinessDay, SetAside, SettlementPrice
from core.audit_log import Stamp
from core.clock import DUBAI
from core.refusals import Refusal
from defaults.fund.models import Sizing
from margin.adequacy.stress import fund_on
from margin.collateral.models import Due
from margin.live.models import Alert
from margin.live.reading import read_overview
from matching.desk.watching import watched
from matching.engine.words import pool_name
from matching.simulator.session import seats_of
from matching.worker.batch import Batch
from matching.worker.follower import Follower
from matching.worker.journal import Journal
from members.models import User
from members.roles import Role
from novate.demo import is_demo_home, prepare_demo
from settlement.audit import find_differences
from settlement.exercise.models import Exercise
from settlement.models import Obligation
from settlement.prices.fixing import fix_prices
from tests.fixtures import House, everything_stored
from tests.processes import free_port


@pytest.mark.parametrize(
    ("moment", "open_day"),
    [
        ("2024-07-22 03:00", "2024-07-22"),  # before the open, just after crude expired
        ("2025-03-29 12:00", "2025-03-31"),  # a weekend, after gold and the rupee expired
        ("2025-12-24 23:58", "2025-12-26"),  # after the close, before a holiday
    ],
)
def test_the_demo_has_settled_days_for_every_clearer_and_category(db, moment, open_day):
    install_catalogue()
    now = datetime.fromisoformat(moment).replace(tzinfo=DUBAI)
    logins = prepare_demo(now=now)
    assert all(state.is_on for state in states())
    assert shortages() == []
    assert str(current_day()) == open_day
    assert BusinessDay.objects.filter(settled_at__isnull=False).count() == 5
    assert len(set(Obligation.objects.values_list("clearing_member", "category"))) == 3 * 3 + 2
    assert find_differences() == []
    assert fund_on(settled_through()) == Sizing.objects.in_force().size_usd >= 10_000_000
    assert not SetAside.objects.exists()
    settled = SettlementPrice.objects.filter(day=settled_through(), method="model")
    assert settled.values("volatility").distinct().count() > 20  # A smile.
    assert Position.objects.filter(day=settled_through(), instrument__right="P").count() > 10
    assert Exercise.objects.exists() == (open_day == "2025-03-31")
    findings = fix_prices(current_day(), Listings()).findings
    assert findings
    assert [str(each) for each in findings if each.is_doubted] == []
    users = User.objects.filter(code__in=[each.code for each in logins])
    assert {role for user in users for role in user.roles} == set(Role)
    assert len({each.password for each in logins}) == len({user.password for user in users}) == 1
    assert users[0].check_password(logins[0].password)
    assert Grant.objects.filter(user__code="1002_TULA").exists()
    assert sorted(Move.objects.values_list("cause", flat=True)) == [
        *[Movement.Cause.GIVE_UP] * 3,
        Movement.Cause.POSITION_TRANSFER,
    ]
    for code in ("1002_TRU", "OPS"):
        assert Request.objects.awaiting(users.get(code=code)).count() == 1

    assert [seat.user.has_usable_password() for seat in seats_of([])] == [False] * 4
    assert len(watched(users.get(code="1001_TU"), current_day())) >= 12
    ranked = read_overview(users.get(code="RISK"), now=now).trading_members
    assert [each.usage.level < 100 for each in ranked if each.usage.capacity] == [True] * 4
    assert Alert.objects.open().filter(kind="limit", member__code="50011").exists()
    assert not Alert.objects.open().filter(kind="rate").exists()

    unpaid = Due.objects.outstanding().filter(clearing_member__code="3003", kind="pay_in")
    assert unpaid.filter(category="house", due_at__lt=now, amount_usd__gt=40_000).exists()

    before = everything_stored()
    assert prepare_demo(now=now) == logins
    assert everything_stored() == before

    batch = Batch(Journal(), Stamp("test", now))
    Follower(is_demo=True).follow(batch)
    allowances = batch.journal.engine.allowances()
    for account in (seat.account for seat in seats_of([])):
        pool = pool_name(account.member.cleared_by.code, account.category)
        assert allowances[pool].headroom_cents > 100_000_00
    assert allowances["1001"].headroom_cents > 4_000_00  # For a lot of gold.


def test_even_one_loaded_holiday_makes_a_home_real(db, tmp_path):
    install_catalogue()
    House(tmp_path).load("holidays", "dubai,2016-07-06")
    with pytest.raises(Refusal, match="holds real data"):
        prepare_demo(now=datetime(2025, 3, 3, tzinfo=DUBAI))


def test_up_refuses_to_put_the_demo_among_real_data(live_house, attached):
    result = attached.run("up", "--demo", "--port", free_port())
    assert result.returncode == 1
    assert "holds real data" in result.stderr
    assert not is_demo_home()
    assert not User.objects.exists()
