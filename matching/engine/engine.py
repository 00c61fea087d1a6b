"""The engine's one entrance."""

from collections.abc import Callable, Mapping
from typing import Any, Self

from matching.engine import admission, commands, days, margins, orders, settings, unfit, views
from matching.engine.bands import slack_ticks
from matching.engine.commands import Cancel, NewOrder
from matching.engine.events import Event, Rejected
from matching.engine.market import Market, Rejection
from matching.engine.protection import set_grants
from matching.engine.snapshots import restore_snapshot, take_snapshot
from matching.engine.stakes import Allowance
from matching.engine.words import CLOSED

_HANDLERS: dict[type, Callable[[Market, Any], object]] = {
    NewOrder: orders.enter_order,
    Cancel: orders.cancel_order,
    commands.Amend: orders.amend_order,
    commands.CancelAll: orders.cancel_all,
    commands.Tick: lambda market, command: None,
    commands.SetPosition: settings.change_position,
    commands.MovePosition: settings.change_position,
    commands.SetMarginRates: margins.set_margin_rates,
    commands.SetScanRates: margins.set_scan_rates,
    commands.SetRiskArrays: margins.set_risk_arrays,
    commands.TrackAccounts: margins.track_accounts,
    commands.SetCeilings: margins.set_ceilings,
    commands.SetCharges: margins.set_charges,
    commands.CancelUnreducing: unfit.cancel_unreducing,
    commands.CancelOverLimit: unfit.cancel_over_limit,
    commands.DefineProduct: settings.define_product,
    commands.DefineOutright: settings.define_outright,
    commands.DefineSpread: settings.define_spread,
    commands.DefineSeries: settings.define_series,
    commands.DefineMember: settings.define_member,
    commands.SetBlocked: settings.set_blocked,
    commands.SetReduceOnly: settings.set_reduce_only,
    commands.SetLimits: settings.set_limits,
    commands.SetGrants: set_grants,
    commands.SetUsdRate: settings.set_usd_rate,
    commands.SetReference: settings.set_reference,
    commands.SetSeriesReferences: settings.set_series_references,
    commands.WidenBand: settings.widen_band,
    commands.RestatePrices: settings.restate_prices,
    commands.SetState: days.set_state,
    commands.Close: days.close,
    commands.Resume: days.resume,
    commands.Settle: days.settle,
    commands.StartDay: days.start_day,
    commands.WaiveMargin: margins.waive_margin,
}


class Engine:
    """The same commands always give the same events. It starts closed, and knowing nothing."""

    def __init__(self) -> None:
        self._market = Market()

    def apply(self, command: commands.Command) -> list[Event]:
        """Orders whose time has run out expire first. Time never goes back.

        An exception means a broken invariant: discard the engine and restore it.
        """
        market = self._market
        time_us = command.time_us
        if time_us > market.time_us:
            market.time_us = time_us
        market.events = []
        orders.expire_timed_orders(market)
        try:
            _HANDLERS[type(command)](market, command)
        except Rejection as rejection:
            market.events.append(Rejected(rejection.reason, rejection.level))
        return market.events

    def snapshot(self) -> dict[str, Any]:
        return take_snapshot(self._market)

    @classmethod
    def restore(cls, snapshot: dict[str, Any]) -> Self:
        engine = cls()
        engine._market = restore_snapshot(snapshot)
        return engine

    @property
    def time_us(self) -> int:
        return self._market.time_us

    @property
    def day(self) -> str:
        return self._market.day

    @property
    def state(self) -> str:
        return self._market.state

    def next_expiry_us(self) -> int | None:
        """No `Tick` is needed before this time."""
        return self._market.expiries[0][0] if self._market.expiries else None

    def instruments(self) -> list[str]:
        return list(self._market.books)

    def shut_instruments(self) -> list[str]:
        """Those that were closed by name."""
        return [name for name, book in self._market.books.items() if book.own_state == CLOSED]

    def series_references(self) -> dict[str, int | None]:
        books = self._market.books.items()
        return {name: book.own_reference_ticks for name, book in books if book.future}

    def risk_array(self, instrument: str) -> list[int] | None:
        """As it was last told, or empty. None for anything but a series."""
        book = self._market.books.get(instrument)
        if book is None or book.future is None:
            return None
        return book.risk.figures() if book.risk else []

    def series_at_stake(self) -> set[str]:
        """Those that a tracked account holds, or has an order in."""
        return margins.series_at_stake(self._market)

    def slack_ticks(self, future: str) -> int:
        """By how much its move has widened the bands of its options."""
        return slack_ticks(self._market.books[future])

    def depth(self, instrument: str, levels: int = 5) -> views.Depth:
        """Empty in pre-open."""
        return views.depth(self._market.books[instrument], levels)

    def summary(self, instrument: str) -> views.Summary:
        return views.summary(self._market.books[instrument])

    def order(self, order_id: int) -> views.WorkingOrder | None:
        order = self._market.orders.get(order_id)
        return views.working_order(order) if order else None

    def working_orders(self) -> list[views.WorkingOrder]:
        return [views.working_order(order) for order in self._market.orders.values()]

    def uncovers_a_spread(self, command: commands.NewOrder | commands.Amend) -> bool:
        """Only ever true of a reduce-only member."""
        return admission.uncovers_a_spread(self._market, command)

    def position(self, member: str, account: str, instrument: str) -> int:
        known = self._market.members.get(member)
        return known.accounts.get(account, {}).get(instrument, 0) if known else 0

    def positions(self, member: str, account: str) -> Mapping[str, int]:
        known = self._market.members.get(member)
        return known.accounts.get(account, {}) if known else {}

    def grants(self) -> dict[tuple[str, str], frozenset[str]]:
        """By member and user, for the users that it was told of."""
        members = self._market.members.items()
        return {(code, user): its for code, each in members for user, its in each.grants.items()}

    def tracked_accounts(self) -> dict[str, Mapping[str, str]]:
        """For each trading member, the category of each account that the margin check covers."""
        return {code: member.tracked for code, member in self._market.members.items()}

    def allowances(self) -> Mapping[str, Allowance]:
        """The engine's own, which change as it runs. Only read them."""
        return self._market.allowances

    def restrictions(self) -> dict[str, tuple[bool, bool]]:
        """Whether it is blocked, and whether it may only reduce, for each member that is either."""
        members = self._market.members.items()
        return {c: (m.blocked, m.reduce_only) for c, m in members if m.blocked or m.reduce_only}

    def has_unreducing_orders(self) -> bool:
        return bool(unfit.unreducing(self._market))

    def dearest_order_cents(self) -> int:
        """The most margin that one outright order of the greatest size can need."""
        return max((each.dearest_order_cents for each in self._market.products.values()), default=0)
