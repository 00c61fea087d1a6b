"""Instruments: the list, each one's page, and listing, pricing and moving one."""

from functools import cached_property
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse

from contracts import controlled, reference
from contracts.estimates import UnlistedYear, unlisted_years
from contracts.filters import InstrumentFilters
from contracts.instruments import delist_instrument, instruments_off_their_day, list_instrument
from contracts.listings import Listings
from contracts.models import Instrument
from contracts.prices_in_force import price_in_force, priced
from contracts.web.changes import ReferenceFormPage
from core.audit_log import Stamp
from core.web.forms import CodeField, DayField, ExactField
from core.web.lists import ListPage
from core.web.pages import Page
from core.web.tables import Number, Table, Text


def _url(instrument: Instrument) -> str:
    return reverse("instrument", args=[instrument.name])


def _listed_on(instrument: Instrument) -> object:
    return "Delisted" if instrument.is_delisted else instrument.listed_on or "By name"


def _shape(instrument: Instrument) -> str:
    return instrument.get_right_display() or ("Spread" if instrument.is_spread else "Outright")


class InstrumentTable(Table):
    instrument = Text("Instrument", "name", sort="name", link=_url)
    product = Text("Product", "product.name", sort="product__name", css_class="clipped roomy")
    shape = Text("Type", _shape)
    listed_on = Text("Listed on", _listed_on, sort="listed_on")
    last_trading_day = Text("Last trading day", sort="last_trading_day")
    last_traded_on = Text("Last traded", sort="last_traded_on")
    base_price = Number("Base price", reference.base_price_of)


class InstrumentsPage(ListPage):
    permission = None
    title = "Instruments"
    lead = "They list themselves by their product's rules. Any other can be listed by name."
    template_name = "contracts/instruments.html"
    table_class = InstrumentTable
    filterset_class = InstrumentFilters
    ordering = ("name",)
    empty_text = "Instruments appear when the first business day opens."

    def get_queryset(self) -> QuerySet:
        return reference.instruments()

    def warnings(self) -> list:
        return [] if self.user.member_id else instruments_off_their_day()

    def unlisted_years(self) -> list[UnlistedYear]:
        return unlisted_years()


class OneInstrumentPage(Page):
    @cached_property
    def instrument(self) -> Instrument:
        return get_object_or_404(reference.instruments(), name=self.kwargs["name"])

    def get_title(self) -> str:
        return self.title.format(name=self.instrument)


class InstrumentPage(OneInstrumentPage):
    permission = None
    title = "{name}"
    template_name = "contracts/instrument.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        instrument = self.instrument
        last_price = priced().filter(instrument=instrument).last()
        return super().get_context_data(
            instrument=instrument,
            shape=_shape(instrument),
            has_expired=instrument.last_trading_day < reference.today(),
            base_price=reference.base_price_of(instrument),
            last_price=last_price,
            in_force=last_price and price_in_force(last_price),
        )

    def warnings(self) -> list:
        off_their_day = [] if self.user.member_id else instruments_off_their_day()
        return [off for off in off_their_day if off.instrument == self.instrument]

    def unlisted_years(self) -> list[UnlistedYear]:
        name = self.instrument.name
        return [y._replace(instruments=[name]) for y in unlisted_years() if name in y.instruments]


class ListingForm(forms.Form):
    instrument = CodeField(
        max_length=30,
        help_text="Like DG-20130326, DG-20130326-20130529 for a spread, "
        "or DINRO-20161228-147.06-C for a call.",
    )


class ListInstrumentPage(ReferenceFormPage):
    title = "List an instrument"
    lead = (
        "A future takes the place of an untraded one of its product that expires in the same month."
    )
    form_class = ListingForm
    submit_label = "List it"
    listed = ""

    def get_success_url(self) -> str:
        return reverse("instrument", args=[self.listed]) if self.listed else reverse("instruments")

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        outcome = list_instrument(name=values["instrument"], stamp=stamp)
        self.listed = Listings().options.stored_name(values["instrument"])
        self.warn(outcome.notes)
        return f"{self.listed} is listed{'' if outcome.changed_anything else ' already'}."


class ChangeInstrumentPage(OneInstrumentPage, ReferenceFormPage):
    def get_success_url(self) -> str:
        return _url(self.instrument)


class BasePriceForm(forms.Form):
    price = ExactField(help_text="In quote units, on the product's tick.")


class BasePricePage(ChangeInstrumentPage):
    title = "Set the base price of {name}"
    lead = "Until the instrument has a settlement price, bands and leg prices start from this."
    form_class = BasePriceForm
    submit_label = "Set base price"
    controlled = controlled.SET_BASE_PRICE

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        self.doubt(self.act(instrument=self.instrument.name, **values).notes)
        return f"The base price of {self.instrument} is {values['price']:,f}."


class LastDayForm(forms.Form):
    last_trading_day = DayField(help_text="A business day that is not settled.")


class MoveLastDayPage(ChangeInstrumentPage):
    title = "Move the last day of {name}"
    lead = "Its name stays. Positions close at the final price on the day that you give."
    form_class = LastDayForm
    submit_label = "Move last day"
    controlled = controlled.MOVE_LAST_DAY

    def get_initial(self) -> dict[str, Any]:
        return {"last_trading_day": self.instrument.last_trading_day} | super().get_initial()

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        day = values["last_trading_day"]
        self.act(instrument=self.instrument.name, last_trading_day=day)
        return f"{self.instrument} ends on {day}."


class DelistingForm(forms.Form):
    reason = forms.CharField(max_length=500)


class DelistPage(ChangeInstrumentPage):
    title = "Delist {name}"
    lead = "Its spreads, options and working orders go too. Listing it by name undoes this."
    form_class = DelistingForm
    submit_label = "Delist it"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        self.warn(delist_instrument(name=self.instrument.name, **values, stamp=stamp).notes)
        return f"{self.instrument} is delisted."
