"""The option chain on the trading screen, and its smile."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.utils.safestring import mark_safe

from core.web.charts import Series, line_chart
from matching.desk.chains import Chain, Line, Month


def chain_values(chain: Chain | None, months: Sequence[Month]) -> dict[str, Any]:
    if chain is None:
        return {}
    lines = [line for each in chain.strikes for line in (each.call, each.put) if line]
    states = {line.quote.state_words for line in lines if line.quote.state != "open"}
    is_all_shut = len(states) == 1 and all(line.quote.state != "open" for line in lines)
    return {
        "chain": chain,
        "months": months,
        "state": states.pop() if is_all_shut else "",
        "basis": chain.future_basis.replace("_", " "),
        "smile": mark_safe(_smile(chain)),
    }


def _smile(chain: Chain) -> str:
    """Of the options out of the money, whose prices are all time value and so tell the most."""
    money = chain.future_price or Decimal(0)
    puts = [(each.strike, each.put) for each in chain.strikes if each.put and each.strike < money]
    calls = [(s.strike, s.call) for s in chain.strikes if s.call and s.strike >= money]

    def points(lines: list[tuple[Decimal, Line]], figure: str) -> list[tuple[Decimal, Decimal]]:
        return [(at, value) for at, line in lines if (value := getattr(line, figure)) is not None]

    drawn = [
        Series("In force", points([*puts, *calls], "volatility"), "quiet"),
        Series("Puts", points(puts, "implied_volatility"), "warning", is_dots=True),
        Series("Calls", points(calls, "implied_volatility"), is_dots=True),
    ]
    return line_chart("Volatility by strike, %", [s for s in drawn if s.points], from_zero=False)
