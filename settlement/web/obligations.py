"""What each clearing member pays in or is paid, and the proof that a day sums to zero."""

from typing import Any

from django.db.models import QuerySet, Sum
from django.urls import reverse
from django_filters import FilterSet

from accounts.ledger import fee_account_code
from accounts.models import Category, LedgerAccount, Posting
from contracts.terms import FEES
from core.money import from_cents
from core.permissions import Permission
from core.web.filters import Choice, Search
from core.web.pages import Page
from core.web.tables import Number, Table, Text
from members.models import Member, User
from members.web.days import DayListPage
from settlement.models import Obligation
from settlement.posting import BUST_FEES
from settlement.statements.statement import Totals, direction
from settlement.statements.workings import FEE_LABELS

_HOUSE_ACCOUNTS = {
    **{fee_account_code(fee): f"{FEE_LABELS[fee]} account" for fee in FEES},
    LedgerAccount.ROUNDING: "Rounding account",
}


class ClearingPage(Page):
    """For staff and clearing members. A trading member has no cash with the clearing house."""

    permission = Permission.VIEW_BOOK

    @classmethod
    def is_open_to(cls, user: User) -> bool:
        is_trader = user.member is not None and user.member.type == Member.Type.TRADING
        return super().is_open_to(user) and not is_trader


def _statement_url(row: Obligation) -> str:
    return reverse("statement", args=[row.clearing_member.code, row.day])


def _category_url(row: Obligation) -> str:
    return f"{_statement_url(row)}?category={row.category}#positions"


class ObligationTable(Table):
    clearing_member = Text(
        "CM", "clearing_member.code", sort="clearing_member__code", link=_statement_url
    )
    name = Text("Name", "clearing_member.name", css_class="clipped roomy")
    category = Text("Category", lambda row: row.get_category_display(), sort="category")
    variation_usd = Number("VM, USD", sort="variation_usd", link=_category_url)
    fees_usd = Number("Fees, USD", sort="fees_usd", css_class="optional")
    adjustments_usd = Number("Adjustments, USD", sort="adjustments_usd", css_class="optional")
    net_usd = Number("Net, USD", sort="net_usd", css_class="strong")
    direction = Text("Direction", lambda row: direction(row.net_usd))
    value_date = Text("Value date")
    premium_usd = Number("Premium, USD", sort="premium_usd", link=_category_url)

    class Meta:
        # On the page. An export keeps the order above, in which new columns come last.
        sequence = ("clearing_member", "name", "category", "variation_usd", "premium_usd", "...")


class ObligationFilters(FilterSet):
    member = Search("CM", "clearing_member__code", "clearing_member__name")
    category = Choice("Category", "category", Category.choices)


class ObligationsPage(ClearingPage, DayListPage):
    title = "Obligations"
    lead = "A pay-in is owed to the clearing house, and a pay-out by it. Categories never net."
    template_name = "settlement/obligations.html"
    table_class = ObligationTable
    filterset_class = ObligationFilters
    ordering = ("clearing_member__code", "category")
    empty_text = "No cash moves for this day."

    def get_queryset(self) -> QuerySet[Obligation]:
        visible = Obligation.objects.visible_to(self.user)
        return visible.filter(day=self.day).select_related("clearing_member")

    def hidden_columns(self) -> tuple[str, ...]:
        rows = list(self.get_queryset())
        rare = ("adjustments_usd", "premium_usd")
        return tuple(name for name in rare if not any(getattr(row, name) for row in rows))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if self.user.can(Permission.VIEW_HOUSE):
            lines = self._balance()
            kwargs = {"balance": lines, "balance_sum": sum(amount for _, amount in lines)}
        return super().get_context_data(**kwargs)

    def _balance(self) -> list[tuple[str, Any]]:
        """The members' side comes from the obligations, and the house's from the ledger."""
        totals = Totals.of(self.get_queryset())
        house = Posting.objects.filter(entry__day=self.day, account__clearing_member=None)
        posted = dict(house.values_list("account__code").annotate(Sum("amount_usd")))
        amounts = dict.fromkeys(_HOUSE_ACCOUNTS, from_cents(0)) | posted
        labels = _HOUSE_ACCOUNTS | {BUST_FEES: "Bust fee account"}
        return [
            ("Pay-ins by members", -totals.pay_in_usd),
            ("Pay-outs to members", totals.pay_out_usd),
            *((labels.get(code, code), amount) for code, amount in amounts.items()),
        ]
