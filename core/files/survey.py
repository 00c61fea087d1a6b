"""A first look at a file in an unknown layout: its titles, its first rows, and what they may be."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

from core.files.header import key_of
from core.files.mapping import targets
from core.files.places import title_at
from core.files.problems import Problems
from core.files.reader import open_table
from core.files.spec import LAYOUT_OPTIONS, Column, ReadOptions, Type

MOST_TITLES, ROWS_SHOWN, LONGEST_SHOWN = 100, 5, 60
# Other people's words for ours, and their titles for our columns, the likeliest first.
_WORDS = {
    "buy": "buyer buyers buying bought",
    "sell": "seller sellers selling sold",
    "account": "acct acc pka",
    "member": "firm broker tm",
    "quantity": "qty lots size volume vol",
    "price": "px prc",
    "id": "no num number ref",
    "currency": "ccy cur curr",
    "ask": "offer",
}
_TITLES = {
    "date": "trade date, business date, settlement date, value date, day, as of, as of date",
    "time": "trade time, execution time, exec time, time of day",
    "timezone": "time zone",
    "executed_at": "timestamp, date time, transact time, execution time, trade time, executed",
    "as_of": "timestamp, date time, as at",
    "instrument": "contract, contract code, ticker, symbol, security, series",
    "price": "settle, settlement, settlement price, settle price, trade price, close, last",
    "trade_id": "trade, exec id, execution id, deal id, match id, ticket, id",
    "quantity": "trade quantity, net quantity, net position, position, contracts",
    "buy_member": "buy",
    "sell_member": "sell",
    "kind": "trade type",
    "currency": "pair, currency pair",
    "usd_rate": "rate, mid, close, price, value",
    "pair": "currency, symbol, ticker",
    "rate": "mid, close, price, value",
    "amount": "value, amt",
    "reference": "id, transaction id",
    "text": "description, narrative, details",
    "reason": "source, comment, remarks",
    "code": "account, account code, account id, member code, user id, id",
    "name": "account name, member name, description, holiday",
    "category": "account type",
    "clearing_member": "cm, clearer, member",
}
_OUR_WORD = {theirs: ours for ours, words in _WORDS.items() for theirs in words.split()}


@dataclass(frozen=True)
class Survey:
    titles: list[str]
    rows: list[list[str]]
    suggested: dict[str, str]  # For some of our columns, a title.
    places: dict[int, str] = field(default_factory=dict)  # The title at each, from 0.
    has_header: bool = True


class _Unheeded(Problems):
    def add(self, line: int, column: str, cause: str) -> None:
        """The check that follows will find them."""


def survey(path: Path, columns: Sequence[Column], options: ReadOptions) -> Survey:
    """The header is the row with most titles that could be ours, or else the widest."""
    ours = targets(columns)
    likely = [
        Column(each.name, Type.TEXT, optional=True, aliases=_titles_for(each)) for each in ours
    ]
    places = [
        Column(f"place {at}", Type.TEXT, optional=True, max_length=100_000, title="", position=at)
        for at in range(MOST_TITLES)
    ]
    plain = replace(options, **dict.fromkeys(LAYOUT_OPTIONS, ()))  # type: ignore[arg-type]
    with open_table(path, [*likely, *places], plain) as table:
        table.problems = _Unheeded(table.name)
        first = list(islice(table.rows(), ROWS_SHOWN))
        header = table._grid.header
    keys = Counter(map(key_of, header.titles))
    # A column with no title of its own goes by its letter.
    titles = {
        at: title if title and keys[key_of(title)] == 1 else title_at(at)
        for at, title in enumerate(header.titles[:MOST_TITLES])
        if title or any(row[places[at].name] for row in first)
    }
    rows = [[(row[places[at].name] or "")[:LONGEST_SHOWN] for at in titles] for row in first]
    shown = list(titles.values())
    return Survey(shown, rows, suggest(shown, ours), titles, not header.is_absent)


def suggest(titles: Sequence[str], ours: Sequence[Column]) -> dict[str, str]:
    """Each title goes to one column: first by the columns' own names, and then by likely ones."""
    free = {_in_our_words(title): title for title in reversed(titles)}
    found: dict[str, str] = {}

    def offer(column: Column, names: Sequence[str]) -> None:
        keys = [key for key in map(_in_our_words, names) if key in free]
        if keys and column.name not in found:
            found[column.name] = free.pop(keys[0])

    for column in ours:
        if not column.is_spare:
            offer(column, (column.name, *column.aliases))
    has_date = any(_in_our_words(title) in free for title in ("date", *_others("date")))
    for column in ours:
        # Beside a date, "Trade Time" is only the time of day.
        if not column.is_spare and not (column.type is Type.TIMESTAMP and has_date):
            offer(column, _others(column.name))
    for column in ours:
        for form in column.forms:
            if found.keys().isdisjoint(form.gives):
                for part in form.parts:
                    offer(part, _titles_for(part))
        if column.type is Type.TIMESTAMP and "time" not in found:
            offer(column, _others(column.name))
    if any(column.type is Type.TIMESTAMP and column.name in found for column in ours):
        found.pop("date", None)
    return found


def _others(name: str) -> list[str]:
    return _TITLES[name].split(", ") if name in _TITLES else []


def _titles_for(column: Column) -> tuple[str, ...]:
    return (column.name, *column.aliases, *_others(column.name))


def _in_our_words(title: str) -> str:
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).lower())
    return key_of("".join(_OUR_WORD.get(word, word) for word in words))
