"""Each account's obligation to deliver or take, the same on pages, in the API and in the report."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import cache

from django.conf import settings
from django.db import models
from django.db.models import QuerySet, Value
from django.db.models.functions import Coalesce, Least
from django.urls import reverse
from django_filters import FilterSet

from accounts.categories import category_of_day
from accounts.models import Account
from accounts.sight import AccountSight
from approvals.filters import Day
from contracts.as_settled import calendars_on
from contracts.days import current_day, settled_day
from contracts.models import Instrument, SettlementPrice
from core.exports import Sheet
from core.money import exactly
from core.permissions import Permission
from core.web.filters import Choice, Search
from margin.models import CashSettlement, Delivery, DeliveryDone
from margin.parameters import Parameters, ProductParameters
from members.clearers import clearer_code_on
from members.models import User
from settlement.corrections.models import PriceCorrection
from settlement.deliveries.models import Collection
from settlement.deliveries.terms import contract_unit, delivery_day

IN_ORDER = ("instrument__name", "account__member__code", "account__code")


class State(models.TextChoices):
    AWAITED = "awaited"
    OVERDUE = "overdue"
    DONE = "done"
    IN_CASH = "in_cash", "Settled in cash"


@dataclass(frozen=True)
class Notice:
    """A delivery as it stood on one business day. Money is in the trading currency."""

    delivery: Delivery
    as_of: date
    due_on: date
    posted_ticks: int
    final_ticks: int  # after any correction
    parameters: ProductParameters

    @property
    def url(self) -> str:
        return reverse("delivery", args=[self.delivery.pk])

    @property
    def clearer_code(self) -> str:
        return vars(self.delivery)["clearer_code"]

    @property
    def takes(self) -> bool:
        return self.delivery.lots > 0

    @property
    def direction(self) -> str:
        return "take" if self.takes else "deliver"

    @property
    def lots(self) -> int:
        """Of one that was done in part, that part. Another delivery awaits the rest."""
        return abs(self.done.lots if self.done else self.delivery.lots)

    @property
    def is_part(self) -> bool:
        return self.lots != abs(self.delivery.lots)

    @property
    def quantity(self) -> Decimal:
        return self.lots * contract_unit(self.parameters.product)[0]

    @property
    def unit(self) -> str:
        return contract_unit(self.parameters.product)[1]

    @property
    def currency(self) -> str:
        return self.parameters.product.currency

    @property
    def final_price(self) -> Decimal:
        return self.parameters.product.price(self.final_ticks)

    @property
    def lot_value(self) -> Decimal:
        return self.parameters.product.amount(self.final_ticks)

    @property
    def invoice_amount(self) -> Decimal:
        """Paid by the account that takes, to the one that delivers."""
        return self._invoiced_lots * self.lot_value

    @property
    def signed_invoice(self) -> Decimal:
        """Positive when the account is paid."""
        return -self.invoice_amount if self.takes else self.invoice_amount

    @property
    def _invoiced_lots(self) -> int:
        return 0 if self.cash_settlement else self.lots

    @property
    def cash_settlement(self) -> CashSettlement | None:
        return self.done.cash_settlement if self.done else None

    @property
    def cash_price(self) -> Decimal | None:
        settlement = self.cash_settlement
        return self.parameters.product.price(settlement.price_ticks) if settlement else None

    @property
    def cash_amount(self) -> Decimal | None:
        """What the account receives for lots that were settled in cash."""
        if not (self.done and self.cash_settlement):
            return None
        move = self.cash_settlement.price_ticks - self.final_ticks
        return self.parameters.product.amount(self.done.lots * move)

    @property
    def invoice_correction(self) -> Decimal:
        """The part of the invoice that comes from correcting the final price."""
        change = self.final_ticks - self.posted_ticks
        return self.parameters.product.amount(self._invoiced_lots * change)

    @property
    def done(self) -> DeliveryDone | None:
        done = getattr(self.delivery, "done", None)
        return done if done and done.day <= self.as_of else None

    @property
    def status(self) -> State:
        if self.done:
            return State.IN_CASH if self.cash_settlement else State.DONE
        return State.OVERDUE if self.as_of > self.due_on else State.AWAITED

    @property
    def margin_held(self) -> Decimal:
        return exactly((0 if self.done else self.lots) * self.parameters.delivery_per_lot)


class DeliveryFilters(FilterSet):
    instrument = Search("Instrument", "instrument__name")
    member = Search("Member", "account__member__code", "clearer_code")
    account = Search("Account", "account__code")
    direction = Choice(
        "Direction", "lots", [("deliver", "Deliver"), ("take", "Take")], method="in_direction"
    )
    status = Choice("Status", "done", [("open", "Not done"), ("done", "Done")], method="in_status")
    expired_on = Day("day", label="Expired on", method="of_expiry")

    def of_expiry(self, deliveries: QuerySet, name: str, day: date) -> QuerySet:
        return deliveries.alias(expiry=Coalesce("expired_earlier_on", "day")).filter(expiry=day)

    def in_direction(self, deliveries: QuerySet, name: str, direction: str) -> QuerySet:
        return deliveries.filter(**{"lots__gt" if direction == "take" else "lots__lt": 0})

    def in_status(self, deliveries: QuerySet, name: str, status: str) -> QuerySet:
        return deliveries.filter(done__isnull=status == "open")


def with_names(deliveries: QuerySet[Delivery], as_of: date | None = None) -> QuerySet[Delivery]:
    """A delivery follows its account to another clearer or category, until it is done."""
    as_of = as_of or current_day() or date.max
    named = deliveries.select_related(
        "account__member__cleared_by", "instrument__product", "done__cash_settlement"
    )
    return named.alias(held_on=Least("done__day", Value(as_of))).annotate(
        clearer_code=clearer_code_on("held_on", "account__member"),
        category=category_of_day("held_on"),
    )


def is_collected(instrument: Instrument) -> bool:
    """Whether its invoices are paid through the house."""
    newest = Collection.objects.filter(instrument=instrument).order_by("id").last()
    return bool(newest and newest.is_on)


def deliveries_for(user: User) -> QuerySet[Delivery]:
    """A member's history limit hides only what is done."""
    visible = with_names(Delivery.objects.unreplaced()).filter(
        AccountSight(user, Permission.VIEW_RISK).of_days(day="held_on")
    )
    if user.member_id is not None and (today := current_day()):
        return visible.exclude(done__day__lte=today - timedelta(days=settings.NOVATE_HISTORY_DAYS))
    return visible


def describe(deliveries: Iterable[Delivery], as_of: date | None = None) -> Iterator[Notice]:
    """For rows of `with_names`, on the open day unless another is given."""
    as_of = as_of or current_day()
    if as_of is None:
        return
    calendars, parameters = calendars_on(as_of), Parameters.on(as_of, {})
    by_product = {each.product.pk: each for each in parameters.products}
    finals = SettlementPrice.objects.filter(is_final=True).exclude(price_ticks=None)
    posted: dict = dict(finals.values_list("instrument", "price_ticks"))
    # A correction moves its difference as variation margin, which only the invoice can offset.
    corrections = PriceCorrection.objects.filter(price__is_final=True, made_on__lte=as_of)
    final = posted | dict(corrections.order_by("id").values_list("price__instrument", "new_ticks"))

    @cache
    def due_on(instrument: Instrument) -> date:
        instrument.product = by_product[instrument.product_id].product
        return delivery_day(instrument, calendars)

    for each in deliveries:
        instrument = each.instrument
        ticks = posted.get(instrument.pk, final[instrument.pk]), final[instrument.pk]
        yield Notice(each, as_of, due_on(instrument), *ticks, by_product[instrument.product_id])


def deliveries(day: date, accounts: QuerySet[Account] | None = None) -> Sheet:
    """The report: what was still awaited at the day's end, and what was done on the day."""
    if day != current_day():
        settled_day(day)
    chosen = Delivery.objects.unreplaced(day).filter(day__lte=day).exclude(done__day__lt=day)
    if accounts is not None:
        chosen = chosen.filter(account__in=accounts)
    names = ("date", "clearing_member", "member", "account", "instrument")
    figures = ("direction", "lots", "quantity", "unit", "final_price", "currency", "invoice_amount")

    def row(each: Notice) -> tuple:
        account = each.delivery.account
        holder = each.clearer_code, account.member.code, account.code
        return (
            *(day, *holder, each.delivery.instrument.name),
            *(getattr(each, name) for name in figures),
            *(each.due_on, each.status.value, each.margin_held),
        )

    rows = map(row, describe(with_names(chosen, day).order_by(*IN_ORDER), day))
    return Sheet("deliveries", (*names, *figures, "delivery_day", "status", "margin_held"), rows)
