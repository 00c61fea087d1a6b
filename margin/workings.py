"""One account's stored margin for a settled day, beside the same figure worked out again."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from accounts.categories import category_of_day
from contracts.days import settled_day
from core.money import USD
from margin.holdings import settled_holdings
from margin.initial import initial_margin
from margin.models import AccountMargin, MarginRate, ProductMargin
from margin.parameters import Parameters
from margin.parts import ProductParts, parts_of, total_usd
from members.clearers import clearer_code_on
from members.models import User


@dataclass(frozen=True)
class Workings:
    stored: AccountMargin
    products: list[ProductParts]

    @property
    def amount_usd(self) -> Decimal:
        return total_usd(self.products)

    @property
    def agrees(self) -> bool:
        return self.amount_usd == self.stored.amount_usd


def account_margins(user: User, day: date) -> QuerySet[AccountMargin]:
    stored: QuerySet[Any] = AccountMargin.objects.visible_to(user).filter(day=day)
    return stored.select_related("account__member__cleared_by").annotate(
        clearer_code=clearer_code_on(day, "account__member"), category=category_of_day(day)
    )


def lacking_rates(user: User, day: date) -> list[str]:
    """Currencies held on an opening day that had no spot rate for them."""
    if not settled_day(day).is_opening:
        return []
    converted = [USD, *MarginRate.objects.filter(day=day).values_list("currency", flat=True)]
    stored = ProductMargin.objects.visible_to(user).filter(day=day)
    left_out = stored.exclude(product__currency__in=converted)
    return sorted(left_out.values_list("product__currency", flat=True).distinct())


def workings_of(user: User, day: date, account_id: int) -> Workings:
    stored = get_object_or_404(account_margins(user, day), account=account_id)
    held = settled_holdings(day, [account_id])
    margins = initial_margin(Parameters.settled(day), *held, needs_rates=False)
    return Workings(stored, parts_of(margins, account_id))
