"""The engine, kept in step with the command log."""

import json
from datetime import date
from typing import Self

from core.clock import from_microseconds, to_microseconds
from matching import wire
from matching.engine import Command, Engine, Event, commands, decode_command
from matching.models import LoggedCommand, Order, Snapshot

# A snapshot costs about as much as replaying one command for each working order.
LEAST_COMMANDS_BETWEEN_SNAPSHOTS = 20_000
COMMANDS_PER_WORKING_ORDER = 10

# For each command that sets something, the fields that say what.
_SUBJECTS: dict[type, tuple[str, ...]] = {
    commands.DefineProduct: ("product",),
    commands.DefineOutright: ("instrument",),
    commands.DefineSpread: ("instrument",),
    commands.DefineMember: ("member",),
    commands.SetBlocked: ("member",),
    commands.SetReduceOnly: ("member",),
    commands.SetLimits: ("product", "level", "owner"),
    commands.SetUsdRate: ("product",),
    commands.SetMarginRates: ("product",),
    commands.SetScanRates: ("product",),
    commands.SetReference: ("instrument",),
    commands.WidenBand: ("instrument",),
    commands.RestatePrices: ("instrument",),
    commands.SetState: ("product", "instrument"),
    commands.Close: ("product", "instrument"),
}


class Journal:
    """After a transaction that failed it is ahead of the log, and must be thrown away."""

    def __init__(self) -> None:
        self.engine = Engine()
        self.last_id = 0
        # Price and trigger of each working order whose own are no longer those it came with.
        self.repriced: dict[int, tuple[int | None, int | None]] = {}
        self.marked_day: date | None = None  # The last day known to be marked as in use.
        self._told: dict[str, str] = {}  # Today's latest setting of each subject.
        self._snapshot_id = 0
        self._snapshot_due_id = LEAST_COMMANDS_BETWEEN_SNAPSHOTS

    @classmethod
    def restore(cls, *, through: int | None = None) -> Self:
        journal = cls()
        snapshots = Snapshot.objects.all()
        if through is not None:
            snapshots = snapshots.filter(pk__lte=through)
        if snapshot := snapshots.last():
            state = json.loads(snapshot.state)
            journal.engine, journal._told = Engine.restore(state["engine"]), state["told"]
            journal.last_id = snapshot.pk
            journal._note_snapshot(len(state["engine"]["orders"]))
        journal.replay(through=through)
        return journal

    def replay(self, *, through: int | None = None) -> None:
        """Apply what the log has gained."""
        logged = LoggedCommand.objects.filter(pk__gt=self.last_id).order_by("pk")
        if through is not None:
            logged = logged.filter(pk__lte=through)
        for command_id, at, body in logged.values_list("pk", "at", "body"):
            name, *fields = json.loads(body)
            self.apply(decode_command([name, to_microseconds(at), *fields]))
            if command_id != self.last_id:
                raise AssertionError(f"the command log has no command {self.last_id}")
        self.repriced.clear()
        self.repriced |= {
            order.order_id: prices
            for order in self.engine.working_orders()
            if (prices := (order.price_ticks, order.trigger_ticks))
            != (order.request.price_ticks, order.request.trigger_ticks)
        }

    def apply(self, command: Command) -> list[Event]:
        self.last_id += 1
        if type(command) in _SUBJECTS:
            self._told[_subject(command)] = wire.body_of(command)
        elif type(command) is commands.StartDay:
            self._told.clear()
        elif type(command) is commands.Resume:
            for undone in (commands.Close(0), commands.SetState(0, "")):
                self._told.pop(_subject(undone), None)
        return self.engine.apply(command)

    def has_told(self, setting: Command) -> bool:
        return self._told.get(_subject(setting)) == wire.body_of(setting)

    def check_against_orders(self) -> None:
        """Call it under the book's lock. An engine that replays differently must not trade on."""
        stored = Order.objects.working().values_list("pk", "price_ticks", "open_lots")
        rebuilt = {(o.order_id, o.price_ticks, o.open_lots) for o in self.engine.working_orders()}
        if differing := rebuilt.symmetric_difference(stored):
            first = min(order_id for order_id, _, _ in differing)
            raise AssertionError(f"the command log and the orders disagree, first on order {first}")

    @property
    def is_snapshot_due(self) -> bool:
        return self.last_id >= self._snapshot_due_id

    def save_snapshot(self) -> None:
        if self.last_id == self._snapshot_id:
            return
        engine = self.engine.snapshot()
        state = json.dumps({"engine": engine, "told": self._told}, separators=(",", ":"))
        at = from_microseconds(self.engine.time_us)
        Snapshot.objects.bulk_create([Snapshot(self.last_id, at, state)], ignore_conflicts=True)
        self._note_snapshot(len(engine["orders"]))

    def _note_snapshot(self, working_orders: int) -> None:
        gap = max(LEAST_COMMANDS_BETWEEN_SNAPSHOTS, COMMANDS_PER_WORKING_ORDER * working_orders)
        self._snapshot_id, self._snapshot_due_id = self.last_id, self.last_id + gap


def _subject(setting: Command) -> str:
    names = _SUBJECTS[type(setting)]
    return " ".join([type(setting).__name__, *(getattr(setting, name) for name in names)])
