"""Who answers each package's hooks, in the order in which they are called.

Every process imports this as it starts. A handler whose module is slow to import gets a stand-in
at the foot of the file, so that a command which never asks does not wait for pandas.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import datetime

from django.db.backends.signals import connection_created

from accounts.hooks import OBSTACLES_TO_CLOSING, STORE_COLLATERAL
from approvals.actions.asking import stop_for_second_person
from approvals.users.resets import takes_two_people, tell_of_reset
from banking.payouts.hooks import WITHDRAWALS_SEEN
from banking.payouts.progress import in_a_file
from banking.statements.audit import bank_differences
from banking.statements.following import follow_record, wire_amount
from banking.statements.hooks import ENTRY_REFERENCES
from banking.statements.reading import withdrawals_shown
from clearing.flat import lots_still_held
from clearing.hooks import (
    IS_HALTED,
    IS_STOPPED,
    LATE_MOVES,
    LIMIT_BREACHES,
    STOPPED_MEMBERS,
    WITH_LATE_TRADES,
)
from clearing.models import Move, Trade
from clearing.moves.headroom import Breach
from clearing.moves.rescheduling import carry_transfers_over
from clearing.witnessing import nearest_trades
from contracts.holidays import CalendarChange
from contracts.hooks import (
    AFTER_CALENDAR_CHANGE,
    AFTER_PRODUCT_ADDED,
    AFTER_PRODUCTS_SHIPPED,
    AFTER_REFERENCE_PRICES_CHANGE,
    CORRECTIONS,
    HAS_TRADED,
    NEAREST_TRADES,
    OBSTACLES_TO_CALLING_OFF,
    Corrections,
)
from core.audit_log import Stamp
from core.controlled import SECOND_PERSON
from core.locks import limit_idle_transactions
from core.long_work import ORDERS_WAITING
from defaults.cases.guards import claims_on, owed_to_those_who_bore_a_loss, positions_changed_hands
from defaults.fund.guards import owe_what_is_gone, repayment_waits
from margin.changes import set_shipped_credits, tell_risk_of_product
from margin.collateral.deadlines import move_deadlines
from margin.collateral.expiry import warn_of_expiries
from margin.collateral.hooks import (
    MONEY_RECORDED,
    OBSTACLES_TO_PAYING,
    OBSTACLES_TO_WITHDRAWING,
    WIRE_AMOUNTS,
)
from margin.collateral.loading import store_collateral
from margin.collateral.nightly import open_dues
from margin.collateral.release import frozen_by_default
from margin.collateral.requirements import Requirements
from margin.hooks import ADJUSTMENTS, AFTER_MARGIN, FRESH_REQUIREMENTS, GAPS_IN_FIGURES
from margin.live.house import tell_of_status
from margin.live.in_force import is_stopped, stops_in_force
from margin.pool_changes.bars import bars_to_change, call_off_for_status
from margin.pool_changes.taking_effect import follow_calendar
from margin.pool_changes.telling import tell_of_change
from matching.answers import has_traded, is_halted, market_has_moved_on, orders_still_working
from matching.hooks import RESTRICTED_MEMBERS, SETTLED_INTEREST
from matching.interventions.restricted import restricted_members
from members.hooks import (
    AFTER_STATUS_CHANGE,
    OBSTACLES_TO_CHANGE,
    OBSTACLES_TO_RESIGNING,
    TAKES_TWO_PEOPLE,
    TELL_OF_CHANGE,
    TELL_OF_RESET,
)
from members.models import Member, StatusChange
from settlement.audit.hooks import MORE_CHECKS
from settlement.corrections import at_risk, trade_book
from settlement.corrections.hooks import DAYS_RESTATED
from settlement.corrections.models import PriceCorrection, RateCorrection
from settlement.deliveries.audit import delivery_differences
from settlement.deliveries.services import announce_deliveries, deliveries_awaited
from settlement.exercise.telling import announce_exercises, remind_of_next_day
from settlement.models import OpenInterest


def wire() -> None:
    # core
    SECOND_PERSON.add(stop_for_second_person)
    ORDERS_WAITING.add(_longest_wait)
    connection_created.connect(limit_idle_transactions)

    # contracts
    AFTER_PRODUCT_ADDED.add(tell_risk_of_product)
    AFTER_PRODUCTS_SHIPPED.add(set_shipped_credits)
    CORRECTIONS.add(Corrections(PriceCorrection, RateCorrection))
    OBSTACLES_TO_CALLING_OFF.add(market_has_moved_on, positions_changed_hands)
    AFTER_CALENDAR_CHANGE.add(
        move_deadlines, follow_calendar, carry_transfers_over, _carry_repairs_over
    )
    HAS_TRADED.add(has_traded)
    NEAREST_TRADES.add(nearest_trades)
    AFTER_REFERENCE_PRICES_CHANGE.add(_review_trades)

    # members
    TELL_OF_CHANGE.add(tell_of_change)
    TELL_OF_RESET.add(tell_of_reset)
    TAKES_TWO_PEOPLE.add(takes_two_people)
    OBSTACLES_TO_CHANGE.add(bars_to_change)
    OBSTACLES_TO_RESIGNING.add(_still_held_or_owed)
    AFTER_STATUS_CHANGE.add(_cancel_for_status, call_off_for_status, tell_of_status)

    # accounts
    OBSTACLES_TO_CLOSING.add(lots_still_held, orders_still_working, deliveries_awaited)
    STORE_COLLATERAL.add(store_collateral)

    # clearing
    LIMIT_BREACHES.add(_check_moves)
    IS_HALTED.add(is_halted)
    IS_STOPPED.add(is_stopped)
    STOPPED_MEMBERS.add(stops_in_force)
    LATE_MOVES.add(_late_moves)
    WITH_LATE_TRADES.add(trade_book.with_late_trades)

    # margin
    AFTER_MARGIN.add(open_dues, warn_of_expiries, announce_exercises, announce_deliveries)
    AFTER_MARGIN.add(remind_of_next_day)
    FRESH_REQUIREMENTS.add(_live_requirements)
    GAPS_IN_FIGURES.add(_gaps_in_figures)
    OBSTACLES_TO_PAYING.add(in_a_file, frozen_by_default, owed_to_those_who_bore_a_loss)
    ADJUSTMENTS.add(at_risk.SOURCE)
    OBSTACLES_TO_PAYING.add(repayment_waits)
    OBSTACLES_TO_WITHDRAWING.add(claims_on)
    MONEY_RECORDED.add(owe_what_is_gone)
    WIRE_AMOUNTS.add(wire_amount)
    MONEY_RECORDED.add(follow_record)

    # banking
    WITHDRAWALS_SEEN.add(withdrawals_shown)
    ENTRY_REFERENCES.add(_fund_references)

    # matching
    RESTRICTED_MEMBERS.add(restricted_members)
    SETTLED_INTEREST.add(OpenInterest.of_day)

    # settlement
    MORE_CHECKS.add(delivery_differences, bank_differences, _fund_differences, _case_differences)
    DAYS_RESTATED.add(_make_amends)


def _late_moves(trade: Trade) -> Mapping[tuple[int, int], int]:
    from settlement.corrections.late_trades import late_moves_of

    return late_moves_of(trade)


def _longest_wait() -> float:
    from matching.sending import longest_wait

    return longest_wait()


def _fund_differences() -> Iterator[str]:
    from defaults.fund.audit import fund_differences

    return fund_differences()


def _fund_references(keys: Collection[str]) -> dict[str, str]:
    from defaults.fund.balances import references_of

    return references_of(keys)


def _case_differences() -> Iterator[str]:
    from defaults.cases.audit import case_differences

    return case_differences()


def _make_amends(repair_id: int | None, stamp: Stamp) -> None:
    from defaults.cases.amends import make_amends

    make_amends(repair_id, stamp)


def _cancel_for_status(change: StatusChange, stamp: Stamp) -> None:
    from matching.intervening import cancel_for_status

    cancel_for_status(change, stamp)


def _review_trades() -> None:
    from clearing.trade_checks import review_trades

    review_trades()


def _carry_repairs_over(change: CalendarChange, stamp: Stamp) -> list[str]:
    from settlement.corrections.late_lots import follow_open_day

    return follow_open_day(change, stamp)


def _check_moves(moves: Sequence[Move], now: datetime) -> Iterator[Breach]:
    from margin.live.headroom import check_moves

    return check_moves(moves, now)


def _still_held_or_owed(member: Member) -> Iterator[str]:
    from margin.pool_changes.resigning import still_held_or_owed

    return still_held_or_owed(member)


def _gaps_in_figures(member: Member, category: str, now: datetime) -> list[str]:
    from margin.live.gaps import gaps_in

    return gaps_in(member, category, now)


def _live_requirements(now: datetime) -> Requirements:
    from margin.live.reading import live_requirements

    return live_requirements(now)
