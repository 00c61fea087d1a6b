"""Keeps a book and its figures in step with PostgreSQL, reading only what has changed."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date, datetime

from contracts.prices_in_force import ticks_in_force
from core.money import USD
from margin.collateral.holdings import read_covers
from margin.collateral.unpaid import unpaid_obligations
from margin.live import adjustments
from margin.live.arrears import Arrears
from margin.live.book import Book, Rows, read_awaiting, read_carried, read_movements
from margin.live.figures import Figures
from margin.live.in_force import limits_in_force
from margin.live.marks import Mark, read_marks, settlement_prices
from margin.live.option_marks import OptionMarks, unpriced_months
from margin.live.owners import Owners
from margin.live.usage import Capacities, Usage, totals_of, usages_of
from margin.live.valuation import Valuation, revalue
from margin.live.versions import Version, one_snapshot, read_version
from margin.parameters import Parameters, latest_spots


class Follower:
    """Of the whole house, or of these members and those whom they clear.

    One that has raised an error may be half way through a change: make another.
    """

    figures: Figures
    valuation: Valuation
    book: Book
    owners: Owners
    parameters: Parameters
    previous_prices: dict[int, int]  # As posted, which is what carried lots cost.
    in_force: dict[int, int]
    marks: dict[int, Mark]  # Of futures. `parameters.options` has the prices of series.
    option_marks: OptionMarks
    capacities: Capacities
    later_days: Sequence[date]  # Whose trades count too, while the open day's run waits.
    last_day: date

    def __init__(self, member_ids: Collection[int] | None = None, *, now: datetime) -> None:
        self._member_ids = member_ids
        self._arrears = Arrears()
        self._version: Version | None = None
        self._follow(now)

    def catch_up(self, now: datetime) -> bool:
        """Says whether anything had changed."""
        if read_version(now) == self._version:
            self.figures = replace(self.figures, as_of=now)
            return False
        self._follow(now)
        return True

    def usages_after(self, more: Rows) -> list[Usage]:
        """With these movements too. Those of accounts that it does not follow are left out."""
        followed = self.owners.groups_of(more.keys & 0xFFFFFFFF) >= 0
        book = self.book.plus(Rows(*(column[followed] for column in more)))
        marks, parameters = self._marked(book, self.figures.day, known=self.marks)
        valuation = revalue(book, marks, parameters, self.owners)
        return usages_of(valuation.exposures, self.owners, self.capacities)

    def marks_of(self, future_ids: list[int]) -> dict[int, Mark]:
        """Whether or not they are held."""
        others = [pk for pk in future_ids if pk not in self.marks]
        marks = self.marks | read_marks(self.figures.day, others, self.in_force, self.later_days)
        return {pk: marks[pk] for pk in future_ids if pk in marks}

    def _follow(self, now: datetime) -> None:
        with one_snapshot():
            old, new = self._version, read_version(now)
            changed = {
                name
                for name in Version._fields
                if old is None or getattr(old, name) != getattr(new, name)
            }
            self._read(old, new, changed, now)
        self._version = new
        if changed != {"capacities"}:
            self.valuation = revalue(self.book, self.marks, self.parameters, self.owners)
        held = self.valuation.currencies - {USD}
        usages = usages_of(self.valuation.exposures, self.owners, self.capacities)
        self.figures = Figures(
            now,
            new.day,
            new.of_positions,
            usages,
            {currency: self.parameters.spots.get(currency) for currency in sorted(held)},
            totals_of(usages, self.capacities.limits),
            new.movement_id,
            unpriced=unpriced_months(self.valuation.margins, self.owners),
        )

    def _read(self, old: Version | None, new: Version, changed: set[str], now: datetime) -> None:
        if changed & {"owners"}:
            self.owners = Owners(self._member_ids)
        accounts, self.later_days = self.owners.accounts, new.later_days
        self.last_day = max([new.day, *new.later_days])
        if old is None or changed & {"day", "settled", "deliveries", "later_days"}:
            self.previous_prices = settlement_prices(new.settled)
            added = Book.of(
                read_carried(new.settled, self.previous_prices, accounts),
                read_awaiting(new.day, accounts),
                read_movements(
                    new.day, accounts, through_id=new.movement_id, last_day=self.last_day
                ),
            )
            self.book = added
        else:
            span = {"after_id": old.movement_id, "through_id": new.movement_id}
            added = Book.of(read_movements(new.day, accounts, **span, last_day=self.last_day))
            self.book = self.book.plus(added.rows)
        if changed & {"settled", "parameters"}:
            self.in_force = ticks_in_force(new.settled)

        # An account or an instrument can commit after one that has a higher id.
        if not self.owners.knows(added.accounts):
            self.owners = Owners(self._member_ids)
        is_stale = changed & {"day", "settled", "parameters", "later_days"}
        if is_stale or not self.parameters.knows_all(self.book.spans.ids):
            self.parameters = Parameters.on(new.day, latest_spots(now))
            self.option_marks = OptionMarks(self.parameters, new.settled, self.last_day)
        self.marks, self.parameters = self._marked(self.book, new.day, known={})
        if changed != {"movement_id"}:
            self.capacities = Capacities(
                limits_in_force(),
                read_covers(now=now, day=new.day),
                unpaid_obligations(),
                self._arrears.read(self.owners),
                adjustments.coming(new.day, new.settled, self.parameters.usd_rate),
            )

    def _marked(
        self, book: Book, day: date, *, known: dict[int, Mark]
    ) -> tuple[dict[int, Mark], Parameters]:
        """The marks of the book's futures, and parameters whose risk arrays are at those marks."""
        held = book.spans.ids
        are_series = self.parameters.are_series(held)
        futures = held[~are_series].tolist()
        for_options = self.option_marks.needed_for(held[are_series])
        wanted = [pk for pk in {*futures, *for_options} if pk not in known]
        marks = known | read_marks(day, wanted, self.in_force, self.later_days)
        prices = {pk: marks[pk].price_ticks for pk in for_options if pk in marks}
        parameters = self.option_marks.parameters_at(prices, is_held=bool(are_series.any()))
        return {pk: marks[pk] for pk in futures if pk in marks}, parameters
