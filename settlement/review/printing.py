"""A review, and a settled day's summary, as plain text."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from textwrap import fill

from core.web.figures import moment
from settlement.review.cash import METHOD, CashLine
from settlement.review.prices import Judged, PriceLine
from settlement.review.rehearsal import Review
from settlement.review.summary import Summary

Cell = str | int | Decimal | None
_PRICES = (
    *("instrument", "price", "previous", "change %", "trades", "lots", "low", "high", "last"),
    *("method", "verdict"),
)
_RATES = ("rate", "of", "figure", "previous", "change %", "verdict")
_CASH = ("CM", "category", "VM", "fees", "adjustments", "net", "usual", "call", "usual call", "")
_EXPIRING = ("future", "final price", "series in the money", "exercised", "declined")
_ADJUSTMENTS = ("reference", "kind", "rows", "paid", "collected")


def review_text(review: Review) -> str:
    held = ", HELD" if review.holds else ""
    doubted = [(each.instrument, each) for each in review.prices] + [
        (each.name, each) for each in review.rates
    ]
    sections: dict[str, Iterable[str]] = {
        "It waits for": [note.text for note in review.holds],
        "Prices, outliers first": _table(_PRICES, map(_price_row, review.prices)),
        "Rates": _table(
            _RATES,
            (
                (each.name, str(each.day), each.value, each.previous, *_judgement(each))
                for each in review.rates
            ),
        ),
        "Doubted, and not holding the run": [
            f"{name} is {line.verdict}: {line.cause}."
            for name, line in doubted
            if line.is_doubted and not line.holds_run
        ],
        "Impossible trades": [note.text for note in review.impossible_trades],
        f"Cash and calls in USD{held} (a negative net is a pay-in)": [
            *_cash_table(review.cash),
            *(fill(METHOD, 96).splitlines() if review.cash else ()),
        ],
        "Options that expire, in lots": _table(
            _EXPIRING,
            ((e.future, e.final_price, e.series, e.exercised, e.declined) for e in review.expiries),
        ),
        "Adjustments in USD": _table(
            _ADJUSTMENTS,
            (
                (a.reference, a.kind, a.count, a.paid_usd, a.collected_usd)
                for a in review.adjustments
            ),
        ),
        "Requests that will lapse": [note.text for note in review.lapsing],
        "Busts": [note.text for note in review.busts],
        f"In all{held}": _totals(review.summary) if review.summary else (),
    }
    lines = [f"Preview of {review.day}, made at {moment(review.made_at)}. Nothing was stored."]
    lines += filter(None, [review.headline, review.not_before])
    for title, body in sections.items():
        if indented := [f"  {line}" for line in body]:
            lines += ["", f"{title}:", *indented]
    return "\n".join(lines)


def summary_text(summary: Summary) -> str:
    lapsed = (f"Lapsed: {note.text}" for note in summary.lapsed)
    return "\n".join(f"  {line}" for line in (*_totals(summary), *lapsed))


def _totals(summary: Summary) -> Iterator[str]:
    yield (
        f"{summary.prices:,} price(s). For value on {summary.value_date}, in USD: "
        f"pay-ins {summary.pay_in_usd:,.2f}, pay-outs {summary.pay_out_usd:,.2f}, "
        f"fees {summary.fees_usd:,.2f}, adjustments {summary.adjustments_usd:,.2f}, "
        f"calls {summary.calls_usd:,.2f}."
    )
    yield from map(str, summary.confirmed)


def _judgement(line: Judged) -> tuple[Cell, str]:
    if line.holds_run:
        return line.change_percent, f"{line.verdict.upper()}, holds the run"
    if line.is_confirmed:
        return line.change_percent, f"{line.verdict}, confirmed"
    return line.change_percent, line.verdict.upper() if line.is_doubted else line.verdict


def _price_row(line: PriceLine) -> Sequence[Cell]:
    t = line.trades
    trades = (t.count, t.lots, t.low, t.high, t.last) if t else (0, 0, None, None, None)
    change, verdict = _judgement(line)
    return line.instrument, line.value, line.previous, change, *trades, line.method, verdict


def _cash_table(lines: Sequence[CashLine]) -> list[str]:
    """Premium has a column only on a day that has any."""
    columns, rows = list(_CASH), [list(_cash_row(line)) for line in lines]
    if any(line.premium_usd for line in lines):
        place = columns.index("VM") + 1
        columns.insert(place, "premium")
        for row, line in zip(rows, lines, strict=True):
            row.insert(place, line.premium_usd)
    return _table(columns, rows)


def _cash_row(line: CashLine) -> Sequence[Cell]:
    far_out = {"cash": line.is_net_far_out, "call": line.is_call_far_out}
    marks = " and ".join(name for name, is_far_out in far_out.items() if is_far_out)
    return (
        *(line.clearing_member, line.category, line.variation_usd, line.fees_usd),
        *(line.adjustments_usd, line.net_usd, line.usual_net_usd),
        *(line.call_usd, line.usual_call_usd, f"FAR OUT: {marks}" if marks else ""),
    )


def _table(columns: Sequence[str], cells: Iterable[Sequence[Cell]]) -> list[str]:
    """Words to the left and figures to the right, never wrapped or cut. Empty with no rows."""
    if not (rows := list(cells)):
        return []
    texts = [columns, *([_text(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    sides = ["<" if isinstance(cell, str) else ">" for cell in rows[0]]
    pattern = "  ".join(f"{{:{side}{width}}}" for side, width in zip(sides, widths, strict=True))
    return [pattern.format(*row).rstrip() for row in texts]


def _text(cell: Cell) -> str:
    if cell is None:
        return "-"
    return cell if isinstance(cell, str) else f"{Decimal(cell):,f}"
