"""Everybody's figures at one moment, and how the worker hands them to pages through Redis."""

import json
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from redis import RedisError

from core.redis import redis_client, redis_key
from margin.live.usage import Usage
from margin.parameters import Spot

# Redis drops figures this long after they were read, so nobody can be served older ones.
LIFETIME = timedelta(seconds=2)


@dataclass(frozen=True)
class Figures:
    """They take in all that was committed by `as_of`. `rates` has each currency that is held."""

    as_of: datetime
    day: date
    version: str
    usages: list[Usage]
    rates: dict[str, Spot | None]
    # Whole clearing members, against the limits that the house has set them.
    totals: list[Usage] = field(default_factory=list)
    movement_id: int = 0  # The last that they take in.
    # A trading member's id, and that of a future on which it holds options that cannot be priced.
    unpriced: list[tuple[int, int]] = field(default_factory=list)

    @property
    def lacking_rates(self) -> list[str]:
        """The USD figures leave these currencies out."""
        return [currency for currency, spot in self.rates.items() if spot is None]


def publish(figures: Figures, *, now: datetime) -> None:
    if (milliseconds := (figures.as_of + LIFETIME - now) // timedelta(milliseconds=1)) > 0:
        with suppress(RedisError):
            redis_client().set(_key(), json.dumps(vars(figures), default=str), px=milliseconds)


def withdraw() -> None:
    with suppress(RedisError):
        redis_client().delete(_key())


def published() -> Figures | None:
    try:
        text = redis_client().get(_key())
    except RedisError:
        return None
    if text is None:
        return None
    found = json.loads(text)
    return Figures(
        datetime.fromisoformat(found["as_of"]),
        date.fromisoformat(found["day"]),
        found["version"],
        [_usage(*each) for each in found["usages"]],
        {
            currency: spot and Spot(Decimal(spot[0]), datetime.fromisoformat(spot[1]))
            for currency, spot in found["rates"].items()
        },
        [_usage(*each) for each in found.get("totals", ())],
        found.get("movement_id", 0),
        unpriced=[(member_id, pk) for member_id, pk in found.get("unpriced", ())],
    )


def _usage(member_id: int, category: str, *texts: str | None) -> Usage:
    amounts: list[Any] = [None if text is None else Decimal(text) for text in texts]
    return Usage(member_id, category, *amounts)


def _key() -> str:
    return redis_key("risk:figures")
