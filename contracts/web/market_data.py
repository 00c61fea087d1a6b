"""The forms with which staff give the run a price or a rate."""

from datetime import date
from typing import Any

from django import forms
from django.db.models import Q
from django.urls import reverse

from contracts import controlled
from contracts.days import current_day
from contracts.market_data import RBI_CURRENCIES
from contracts.models import Instrument
from contracts.web.changes import ReferenceFormPage
from core.audit_log import Stamp
from core.web.forms import CodeField, DayField, ExactField


class PriceForm(forms.Form):
    day = DayField()
    instrument = CodeField(max_length=30, widget=forms.TextInput(attrs={"list": "suggestions"}))
    price = ExactField(help_text="In quote units, on the product's tick.")
    reason = forms.CharField(max_length=500, help_text="Kept with the price, under your user ID.")


class VolatilityForm(forms.Form):
    day = DayField()
    instrument = CodeField(
        max_length=30,
        widget=forms.TextInput(attrs={"list": "suggestions"}),
        help_text="A future, for every option on it, or one series. A series' own figure wins.",
    )
    volatility = ExactField(label="Volatility, %", help_text="For a year, like 6.5.")
    rate = ExactField(label="Interest rate, %", required=False, help_text="Empty is 0.")


class LiveSpotForm(forms.Form):
    currency = CodeField(max_length=3)
    usd_rate = ExactField(label="USD for one unit", help_text="For EUR, a figure like 1.2936.")


class SpotForm(LiveSpotForm):
    day = DayField(help_text="It becomes this day's closing rate.")
    field_order = ["day"]


class RbiForm(forms.Form):
    day = DayField()
    currency = forms.ChoiceField(choices=[(code, code) for code in RBI_CURRENCIES])
    inr_rate = ExactField(
        label="Rupees for one unit", help_text="For JPY, a hundredth of the published figure."
    )


class UnpublishedForm(forms.Form):
    day = DayField()
    reason = forms.CharField(max_length=500)


class EntryPage(ReferenceFormPage):
    field_aliases = {"date": "day", "as_of": "day"}
    list_route: str

    def get_success_url(self) -> str:
        return reverse(self.list_route if self.request.GET.get("back") == "list" else "run")

    def get_initial(self) -> dict[str, Any]:
        return {"day": current_day()} | super().get_initial()


class PriceEntryPage(EntryPage):
    title = "Enter a price"
    lead = "It wins over a computed price. Until the day is settled, a new entry corrects it."
    form_class = PriceForm
    list_route = "entered-prices"
    submit_label = "Save price"
    controlled = controlled.ENTER_PRICE

    def suggestions(self) -> list[str]:
        day = current_day() or date.min
        outrights = Instrument.objects.filter(
            Q(underlying=None) | Q(last_traded_on__isnull=False),
            near=None,
            last_trading_day__gte=day,
        )
        return list(outrights.values_list("name", flat=True))

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        self.doubt(self.act(**values).notes)
        return "The price of {instrument} for {day} is {price:,f}.".format(**values)


class VolatilityEntryPage(EntryPage):
    title = "Enter a volatility"
    lead = "Options are priced and margined with it, in place of what their trades imply."
    form_class = VolatilityForm
    list_route = "volatilities"
    submit_label = "Save volatility"
    controlled = controlled.ENTER_VOLATILITY

    def suggestions(self) -> list[str]:
        live = Instrument.objects.filter(last_trading_day__gte=current_day() or date.min)
        return list(live.filter(series__isnull=False).distinct().values_list("name", flat=True))

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        self.doubt(self.act(**values).notes)
        return "The volatility of {instrument} for {day} is {volatility:f}%.".format(**values)


class SpotEntryPage(EntryPage):
    title = "Enter a spot rate"
    lead = "It converts the day's variation margin to USD."
    form_class = SpotForm
    list_route = "spot-rates"
    submit_label = "Save rate"
    controlled = controlled.ENTER_CLOSING_SPOT

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        self.doubt(self.act(**values).notes)
        return "The closing {currency} spot rate for {day} is {usd_rate:f}.".format(**values)


class LiveSpotEntryPage(EntryPage):
    title = "Enter a spot rate as of now"
    lead = "Intraday figures take the latest rate."
    form_class = LiveSpotForm
    submit_label = "Save rate"
    list_route = "spot-rates"
    controlled = controlled.ENTER_SPOT

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        self.doubt(self.act(as_of=stamp.at, **values).notes)
        return "The {currency} spot rate is now {usd_rate:f}.".format(**values)


class RbiEntryPage(EntryPage):
    title = "Enter an RBI rate"
    lead = "The reference rate from which the rupee contracts take their final price."
    form_class = RbiForm
    list_route = "rbi-rates"
    submit_label = "Save rate"
    controlled = controlled.ENTER_RBI_RATE

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        self.doubt(self.act(**values).notes)
        return "The RBI {currency} rate for {day} is {inr_rate:f}.".format(**values)


class UnpublishedEntryPage(EntryPage):
    title = "Record that no RBI rate was published"
    lead = "The latest earlier rate then stands in for that day, in every currency that has none."
    form_class = UnpublishedForm
    list_route = "rbi-rates"
    submit_label = "Record it"
    controlled = controlled.RECORD_NO_RBI_RATE

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        self.doubt(self.act(**values).notes)
        return f"It is recorded that no RBI rate was published for {values['day']}."
