"""A price's witnesses: the day's trades and quotes, the previous settlement, the other months."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from contracts.hooks import NEAREST_TRADES, TradeSought
from contracts.models import ClosingQuote, EnteredPrice, FigureKind, Instrument
from contracts.models.products import MAX_PRICE_TICKS
from contracts.witnesses.judgement import (
    Finding,
    Judgement,
    Source,
    Verdict,
    Witness,
    is_in_another_unit,
    judge_date,
    judge_price,
    verdict_beside,
)
from contracts.witnesses.market import Market, witness


class Claim(NamedTuple):
    """A price for the day, and what it came from, as nothing is its own witness."""

    instrument: Instrument
    ticks: int
    entered: EnteredPrice | None = None
    trade_count: int = 0
    is_from_quote: bool = False

    @classmethod
    def of(cls, entered: EnteredPrice) -> "Claim":
        return cls(entered.instrument, entered.price_ticks, entered)


class PriceChecks:
    """Judges prices for one day by what is stored now, whatever the order in which it came."""

    def __init__(
        self, day: date, instruments: Iterable[Instrument] = (), *, market: Market | None = None
    ) -> None:
        self.day, self.market = day, market or Market(instruments, day, day)
        self._claims = {pk: Claim.of(row) for pk, row in self.market.entered[day].items()}
        self._trades: dict[TradeSought, Witness | None] = {}

    def of(self, instrument: Instrument, ticks: int) -> Finding:
        return self.of_all([Claim(instrument, ticks)])[instrument.pk]

    def of_entered(self) -> dict[int, Finding]:
        return self.of_all([each for each in self._claims.values() if each.entered])

    def of_all(self, claims: Sequence[Claim]) -> dict[int, Finding]:
        """By instrument id. These are the other months' prices for one another."""
        self._claims |= {claim.instrument.pk: claim for claim in claims}
        self._seek(map(self._sought, claims))
        return {claim.instrument.pk: self._finding(claim) for claim in claims}

    def of_quote(self, quote: ClosingQuote) -> Finding | None:
        """That of its worse side, or None if it has neither."""
        if not (sides := _sides(quote)):
            return None
        judged = [(side, self._judge(side)) for side in sides]
        side, judgement = max(judged, key=lambda pair: pair[1].verdict)
        return Finding(
            FigureKind.QUOTE,
            side.instrument.name,
            self.day,
            side.instrument.product.price(side.ticks),
            self._dated(judgement, quote),
            quote.pk in self.market.confirmed_quotes,
            quote.pk,
            side.instrument,
        )

    def of_the_day(self, claim: Claim) -> list[Witness]:
        """The trade and the quote that come nearest to it."""
        self._seek([sought := self._sought(claim)])
        quote = None if claim.is_from_quote else self._quote(claim)
        return [each for each in (self._trades[sought], quote) if each]

    def _finding(self, claim: Claim) -> Finding:
        instrument, judgement = claim.instrument, self._judge(claim)
        if claim.entered:
            judgement = self._dated(judgement, claim.entered)
        elif claim.is_from_quote:
            quote = self.of_quote(self.market.quotes[self.day][instrument.pk])
            if quote and quote.is_doubted:
                cause = f"it comes from a quote of {quote.value:,f}, and {quote.judgement.cause}"
                judgement = judgement.at_least(quote.verdict, cause)
        return Finding(
            FigureKind.PRICE,
            instrument.name,
            self.day,
            instrument.product.price(claim.ticks),
            judgement,
            self._is_confirmed(claim),
            claim.entered.pk if claim.entered else None,
            instrument,
        )

    def _judge(self, claim: Claim) -> Judgement:
        alone = self._judge_alone(claim)
        if alone.verdict is Verdict.USUAL and alone.witnesses:
            return alone
        if alone.witnesses:
            return self._beside(claim, [*alone.witnesses, *self._moves(claim)])
        # Nothing says which of the months is the wrong one, so none is impossible.
        by_level = self._beside(claim, self._levels(claim))
        return replace(by_level, verdict=min(by_level.verdict, Verdict.UNUSUAL))

    def _judge_alone(self, claim: Claim) -> Judgement:
        reference = self.market.reference(claim.instrument, self.day)
        witnesses = [*self.of_the_day(claim), *([reference] if reference else [])]
        return self._beside(claim, witnesses)

    def _beside(self, claim: Claim, witnesses: list[Witness]) -> Judgement:
        return judge_price(
            claim.ticks,
            witnesses,
            band=self._band(claim),
            was_traded=claim.trade_count > 0,
            is_option=claim.instrument.is_option,
        )

    def _quote(self, claim: Claim) -> Witness | None:
        quote = self.market.quotes[self.day].get(claim.instrument.pk)
        if quote is None or not (sides := _sides(quote)):
            return None
        is_impossible = any(self._judge_alone(s).verdict is Verdict.IMPOSSIBLE for s in sides)
        if is_impossible and quote.pk not in self.market.confirmed_quotes:
            return None
        nearest = min(max(claim.ticks, sides[0].ticks), sides[-1].ticks)
        return witness(Source.QUOTE, claim.instrument, nearest, "the closing quote")

    def _moves(self, claim: Claim) -> list[Witness]:
        """Where it would be, had it moved as each other month did."""
        instrument, market = claim.instrument, self.market
        if (previous := market.previous(instrument, self.day)) is None:
            return []
        moves = []
        for other in market.other_months(instrument, self.day):
            before = market.previous(other, self.day)
            if before is None or (now := self._claims.get(other.pk) or self._last(other)) is None:
                continue
            expected = previous.value + now.ticks - before.value
            agrees = verdict_beside(claim.ticks, expected, self._band(claim)) is Verdict.USUAL
            if self._is_credible(now, before, agrees=agrees):
                words = f"where the move of {other} would put it"
                moves.append(witness(Source.OTHER_MONTH, instrument, expected, words))
        return moves

    def _is_credible(self, claim: Claim, previous: Witness, *, agrees: bool) -> bool:
        """Months that fall together bear each other out. A column of zeros or of cents does not."""
        if not self._is_impossible(claim):
            return True
        is_a_price = claim.ticks > 0 and not is_in_another_unit(claim.ticks, previous.value)
        return agrees and is_a_price and not self.of_the_day(claim)

    def _is_impossible(self, claim: Claim) -> bool:
        """By its own witnesses, without the other months."""
        verdict = self._judge_alone(claim).verdict
        return verdict is Verdict.IMPOSSIBLE and not self._is_confirmed(claim)

    def _levels(self, claim: Claim) -> list[Witness]:
        """With nothing else to go by, as on a book's first day, a month may be in another unit."""
        months = self.market.other_months(claim.instrument, self.day)
        others = [self._claims[each.pk] for each in months if each.pk in self._claims]
        others = [each for each in others if each.ticks > 0 and not self._is_impossible(each)]
        if not all(not claim.ticks or is_in_another_unit(claim.ticks, o.ticks) for o in others):
            return []
        return [
            witness(Source.NEAREST_MONTH, o.instrument, o.ticks, f"the price of {o.instrument}")
            for o in others[:1]
        ]

    def _last(self, instrument: Instrument) -> Claim | None:
        self._seek([any_trade := TradeSought(instrument.pk, 0, MAX_PRICE_TICKS, False)])
        last = self._trades[any_trade]
        return Claim(instrument, last.value) if last else None

    def _seek(self, sought: Iterable[TradeSought]) -> None:
        new = [each for each in sought if each not in self._trades]
        self._trades |= dict.fromkeys(new)
        outrights = self.market.outrights
        if new and self.day in self.market.traded_days:
            for find in NEAREST_TRADES:
                for each, (ticks, reference) in find(self.day, new).items():
                    instrument, words = outrights[each.instrument_id], f"trade {reference}"
                    self._trades[each] = witness(Source.TRADE, instrument, ticks, words)

    def _sought(self, claim: Claim) -> TradeSought:
        return TradeSought(
            claim.instrument.pk, claim.ticks, self._band(claim), claim.trade_count == 1
        )

    def _band(self, claim: Claim) -> int:
        return self.market.band(claim.instrument, self.day)

    def _is_confirmed(self, claim: Claim) -> bool:
        return (self.day, claim.instrument.pk, claim.ticks) in self.market.confirmed_prices

    def _dated(self, judgement: Judgement, row: EnteredPrice | ClosingQuote) -> Judgement:
        through = self.market.opened.through(row.entered_at, asked=self.day)
        return judge_date(judgement, self.day, opened_through=through)


def _sides(quote: ClosingQuote) -> list[Claim]:
    sides = (each for each in (quote.bid_ticks, quote.ask_ticks) if each is not None)
    return [Claim(quote.instrument, ticks, is_from_quote=True) for ticks in sides]
