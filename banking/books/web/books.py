"""The trial balance, an account's entries, and one entry."""

from collections.abc import Iterable
from datetime import date
from functools import cached_property, partial
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import reverse

from accounts import ledger
from accounts.models import LedgerAccount, Posting
from banking.books import reading
from banking.books.filters import PostingFilters
from core import clock
from core.exports import WRITERS
from core.permissions import Permission
from core.web.downloads import download
from core.web.errors import NotFound
from core.web.forms import DayField
from core.web.lists import EXPORT_FORMATS, ListPage
from core.web.pages import Page
from core.web.tables import Number, Table, Text
from members.web.days import out_of_sight


class BalanceTable(Table):
    account = Text(
        "Account", "code", link=lambda row: reverse("ledger-account", args=[row.account.pk])
    )
    opening_usd = Number("Opening, USD", css_class="optional")
    change_usd = Number("Change, USD", css_class="optional")
    balance_usd = Number("Balance, USD", css_class="strong")


class DayForm(forms.Form):
    day = DayField(required=False)


class BooksPage(Page):
    permission = Permission.VIEW_COLLATERAL
    title = "Books"
    template_name = "books/balances.html"

    @cached_property
    def day(self) -> date:
        form = DayForm(self.request.GET)
        if form.is_valid():
            day = form.cleaned_data["day"] or reading.usual_day(clock.dubai_date(clock.now()))
            if day >= reading.earliest_day(self.user):
                return day
        raise NotFound(out_of_sight(self.user, "day"))

    @cached_property
    def balances(self) -> list[reading.Balance]:
        return reading.trial_balance(self.day, LedgerAccount.objects.visible_to(self.user))

    def get_title(self) -> str:
        return "Your accounts" if self.user.member_id else "Trial balance"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if (extension := request.GET.get("export")) in EXPORT_FORMATS:
            write = partial(WRITERS[extension], BalanceTable.sheet("Balances", self.balances))
            return download(f"balances-{self.day}", extension, write)
        return super().get(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        figures = [each.balance_usd for each in self.balances]
        return super().get_context_data(
            table=BalanceTable(self.balances),
            is_final=reading.is_final(self.day),
            credits=sum((each for each in figures if each > 0), reading.ZERO),
            debits=sum((each for each in figures if each < 0), reading.ZERO),
            total=sum(figures, reading.ZERO),
            **kwargs,
        )


class PostingTable(Table):
    day = Text("Day", "book_day", sort=reading.IN_ORDER)
    entry = Text("Entry", "entry_id", link=lambda row: reverse("ledger-entry", args=[row.entry_id]))
    kind = Text("Kind", lambda row: row.entry.get_kind_display(), css_class="optional")
    cause = Text(
        "Cause", "entry.cause_text", link=lambda row: row.entry.cause_url or None, css_class="prose"
    )
    value_date = Text("Value date", "entry.value_date", css_class="roomy")
    amount_usd = Number("Amount, USD", sort="amount_usd")
    balance_usd = Number("Balance, USD", css_class="strong")


class AccountPage(ListPage):
    permission = Permission.VIEW_COLLATERAL
    template_name = "books/account.html"
    table_class = PostingTable
    filterset_class = PostingFilters
    ordering = reading.LATEST_FIRST
    empty_text = "Nothing has been posted to this account."

    @cached_property
    def account(self) -> LedgerAccount:
        return get_object_or_404(LedgerAccount.objects.visible_to(self.user), pk=self.kwargs["pk"])

    def get_title(self) -> str:
        return self.account.code

    def get_queryset(self) -> QuerySet[Posting]:
        return reading.postings_visible_to(self.user).filter(account=self.account)

    def rows(self, records: Iterable[Posting]) -> list[Any]:
        return reading.with_balances(records)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(balance=ledger.balance(self.account), **kwargs)


class EntryPage(Page):
    permission = Permission.VIEW_COLLATERAL
    template_name = "books/entry.html"

    def get_title(self) -> str:
        return f"Entry {self.kwargs['pk']}"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        entry = get_object_or_404(reading.entries_visible_to(self.user), pk=self.kwargs["pk"])
        legs = reading.legs_of(entry, self.user)
        total = sum(leg.amount_usd for leg in legs)
        return super().get_context_data(entry=entry, legs=legs, total=total, **kwargs)
