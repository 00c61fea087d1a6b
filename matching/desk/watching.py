"""Watch lists. One is a user's preference, like the theme, so a change leaves no audit entry."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date

from django.db import transaction
from django.db.models import F, Q

from contracts.days import current_day, settled_through
from contracts.models import BasePrice, Instrument
from contracts.prices_in_force import ticks_in_force
from core.permissions import Permission
from core.refusals import Refusal
from matching.desk.listed import listed, not_listed
from matching.desk.models import WatchList
from members.models import User

MOST_WATCHED = 60
WATCHED_AT_FIRST = 12


def watched(user: User, day: date | None) -> list[Instrument]:
    """An instrument drops out when it expires. Until a list is saved, some that have a price."""
    saved = WatchList.objects.filter(user=user).first()
    if saved is None:
        return first_with_a_price(day)
    found = listed(day).in_bulk(saved.instrument_ids)
    return [found[pk] for pk in saved.instrument_ids if pk in found]


def set_watch_list(*, user: User, names: Sequence[str]) -> list[Instrument]:
    with _editing(user) as shown:
        shown[:] = names
    return watched(user, current_day())


def watch(*, user: User, name: str) -> None:
    """An instrument or, given a product's symbol, all of its months and spreads.

    An option's symbol gives the futures that its series are on, each of which opens to its chain.
    """
    alive = listed(current_day())
    of_product = alive.filter(product__symbol=name)
    is_shown = Q(product__symbol=name, underlying=None) | Q(pk__in=of_product.values("underlying"))
    family = alive.filter(is_shown).values_list("name", flat=True)
    with _editing(user) as shown:
        shown += family.order_by(F("near").asc(nulls_first=True), "name") or [name]


def unwatch(*, user: User, name: str) -> None:
    with _editing(user) as shown:
        if name in shown:
            shown.remove(name)


def move(*, user: User, name: str, places: int) -> None:
    """Down the list, or up if negative."""
    with _editing(user) as shown:
        if name in shown:
            index = shown.index(name)
            shown.insert(max(index + places, 0), shown.pop(index))


@contextmanager
def _editing(user: User) -> Iterator[list[str]]:
    user.require(Permission.VIEW_MARKET)
    day = current_day()
    with transaction.atomic():
        # Two windows of one user take turns.
        User.objects.select_for_update(no_key=True).get(pk=user.pk)
        names = [each.name for each in watched(user, day)]
        yield names
        names = list(dict.fromkeys(names))
        if len(names) > MOST_WATCHED:
            message = f"A watch list holds at most {MOST_WATCHED} instruments."
            raise Refusal("watch_list_full", message, field="instruments")
        ids = dict(listed(day).filter(name__in=names).values_list("name", "pk"))
        if unknown := [name for name in names if name not in ids]:
            raise not_listed(unknown[0], "instruments")
        values = {"instrument_ids": [ids[name] for name in names]}
        WatchList.objects.update_or_create(user=user, defaults=values)


def first_with_a_price(day: date | None) -> list[Instrument]:
    priced = Q(pk__in=list(ticks_in_force(settled_through())))
    priced |= Q(pk__in=BasePrice.objects.in_force().values("instrument"))
    nearest = (
        listed(day)
        .filter(priced, underlying=None)
        .order_by("last_trading_day", "name")[:WATCHED_AT_FIRST]
    )
    return sorted(nearest, key=lambda instrument: instrument.name)
