"""Each price or rate that staff may have to give a run, with what can guide them."""

from dataclasses import dataclass, replace
from datetime import date, time
from decimal import Decimal

from contracts.models import Instrument, RbiRate, SpotRate
from contracts.witnesses.judgement import Finding, Source
from contracts.witnesses.volatilities import last_volatilities
from core.clock import dubai_moment
from core.money import trimmed
from core.web.figures import moment
from settlement.prices.needs import Need
from settlement.review.outlook import Outlook
from settlement.review.prices import PriceLine, price_lines, rate_name


@dataclass(frozen=True)
class Wanted:
    """`present` is the figure that is there now, if any."""

    need: Need
    subject: str
    day: date
    why: str = ""
    present: Decimal | None = None
    previous: Decimal | None = None
    witness: str = ""

    @property
    def name(self) -> str:
        return self.subject if self.need is Need.PRICE else rate_name(self.need, self.subject)


def wanted_for(day: date, outlook: Outlook) -> list[Wanted]:
    """The held figures, then the missing, the doubted, and the rates that made a doubted price."""
    prices = {line.instrument: line for line in price_lines(day, outlook.fixing)}
    missing = sorted(outlook.fixing.missing, key=lambda each: each.finding is None)
    wanted = [
        _doubted(each.finding, prices)
        if each.finding
        else _lacking(each.need, each.subject, each.day, each.message, prices)
        for each in missing
    ]
    wanted += [_doubted(finding, prices) for finding in outlook.doubts]
    suspects = {
        rate.key: replace(_doubted(rate, prices), why=f"The price of {name} is made from it.")
        for name, rates in outlook.fixing.suspects.items()
        for rate in rates
        if not rate.is_doubted
    }
    return wanted + list(suspects.values())


def _doubted(finding: Finding, prices: dict[str, PriceLine]) -> Wanted:
    need, line = Need(finding.kind), prices.get(finding.subject)
    assert finding.day
    if need is Need.PRICE:
        others = [each.words for each in finding.witnesses if each.source is not Source.PREVIOUS]
        previous, witness = line.previous if line else None, _trades(line) or "; ".join(others[:2])
    else:
        previous, witness = next((trimmed(each.value) for each in finding.witnesses), None), ""
    why = f"{str(finding.verdict).capitalize()}: {finding.judgement.cause}."
    return Wanted(need, finding.subject, finding.day, why, finding.value, previous, witness)


def _lacking(need: Need, subject: str, day: date, why: str, prices: dict[str, PriceLine]) -> Wanted:
    if need is not Need.PRICE:
        return Wanted(need, subject, day, why, None, *_last_rate(need, subject, day))
    line = prices.get(subject)
    witness = _trades(line) or _other_month(subject, prices)
    return Wanted(need, subject, day, why, None, line.previous if line else None, witness)


def _trades(line: PriceLine | None) -> str:
    if line is None or (t := line.trades) is None:
        return ""
    if t.low == t.high:
        return f"{t.count:,} trade(s) at {t.last:,f}"
    return f"{t.count:,} trades from {t.low:,f} to {t.high:,f}, the last at {t.last:,f}"


def _other_month(name: str, prices: dict[str, PriceLine]) -> str:
    months = Instrument.objects.filter(
        product__instruments__name=name, name__in=prices, underlying=None
    )
    for other in months.order_by("last_trading_day").values_list("name", flat=True):
        line = prices[other]
        if line.value is not None and line.previous is not None and not line.is_doubted:
            return f"{other} moved {line.value - line.previous:+,f}, to {line.value:,f}"
    return ""


def _last_rate(need: Need, currency: str, day: date) -> tuple[Decimal | None, str]:
    if need is Need.VOLATILITY:
        future = Instrument.objects.get(name=currency)
        last = last_volatilities(day, [future]).get(future.pk)
        return (trimmed(last), "At the money, at the last settlement") if last else (None, "")
    if need is Need.RBI:
        earlier = RbiRate.objects.in_force().filter(currency=currency, day__lt=day)
        rbi = earlier.order_by("day", "id").last()
        return (trimmed(rbi.inr_rate), f"The rate of {rbi.day}") if rbi else (None, "")
    spots = SpotRate.objects.in_force().filter(
        currency=currency, as_of__lte=dubai_moment(day, time.max)
    )
    spot = spots.order_by("as_of", "id").last()
    return (trimmed(spot.usd_rate), f"The rate as of {moment(spot.as_of)}") if spot else (None, "")
