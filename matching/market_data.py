"""The market as the worker last published it. Prices are in ticks: see `Product.price`."""

import json
import time
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any

from redis import RedisError

from core.permissions import Permission
from core.redis import redis_client, redis_key
from matching.engine import Band, Level, words
from matching.sending import is_worker_running
from members.models import User

DEPTH_LEVELS = 10
STATUS_FIELD = "status"
NO_CHANGE_YET = b"0"


@dataclass(frozen=True)
class MarketStatus:
    """With `is_running` false, whatever else is shown is how the worker left it."""

    is_running: bool
    day: date | None = None
    state: str = words.CLOSED
    version: int = 0  # The last command that the figures take in. It rises with every change.


@dataclass(frozen=True)
class BookView:
    """One instrument today. Trades that were loaded from a file are not in these figures."""

    instrument_id: int
    state: str
    reference_ticks: int | None
    band: Band | None
    open_ticks: int | None
    high_ticks: int | None
    low_ticks: int | None
    last_ticks: int | None
    last_lots: int
    average_ticks: int | None
    volume_lots: int
    bids: list[Level]  # Best first, and empty in pre-open.
    asks: list[Level]
    last_us: int | None = None
    priced_value_ticks: int = 0

    @property
    def best_bid(self) -> Level | None:
        return self.bids[0] if self.bids else None

    @property
    def best_ask(self) -> Level | None:
        return self.asks[0] if self.asks else None


def published_key() -> str:
    return redis_key("market:data")


def changes_key() -> str:
    return redis_key("market:changes")


def next_change(last: bytes, *, seconds: float) -> bytes:
    """Wait until the worker has published a change after this one, and name it. Or give up."""
    try:
        found: Any = redis_client().xread({changes_key(): last}, 1, int(seconds * 1000))
    except RedisError:
        time.sleep(seconds)
        return NO_CHANGE_YET
    return bytes(found[0][1][-1][0]) if found else last


def market_status() -> MarketStatus:
    if (text := _read([STATUS_FIELD]).get(STATUS_FIELD)) is None:
        return MarketStatus(is_running=False)
    day, state, version = json.loads(text)
    day = date.fromisoformat(day) if day else None
    return MarketStatus(is_worker_running(), day, state, version)


def books_visible_to(
    user: User, instrument_ids: Iterable[int] | None = None
) -> dict[int, BookView]:
    user.require(Permission.VIEW_MARKET)
    return books(instrument_ids)


def books(instrument_ids: Iterable[int] | None = None) -> dict[int, BookView]:
    """These or all, by instrument id. Those not listed are left out, and all with no Redis."""
    fields = None if instrument_ids is None else [str(each) for each in instrument_ids]
    return {
        int(field): _view(int(field), text)
        for field, text in _read(fields).items()
        if field != STATUS_FIELD
    }


def _read(fields: list[str] | None) -> dict[str, bytes]:
    client: Any = redis_client()
    key = published_key()
    try:
        if fields is None:
            return {name.decode(): text for name, text in client.hgetall(key).items()}
        texts = client.hmget(key, fields) if fields else []
    except RedisError:
        return {}
    return {name: text for name, text in zip(fields, texts, strict=True) if text is not None}


def _view(instrument_id: int, text: bytes) -> BookView:
    figures, bids, asks = json.loads(text)
    figures["band"] = figures["band"] and Band(*figures["band"])
    return BookView(
        instrument_id,
        bids=[Level(*each) for each in bids],
        asks=[Level(*each) for each in asks],
        **figures,
    )
