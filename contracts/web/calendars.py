"""The four calendars and the trading hours."""

from datetime import date
from functools import partial
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse, reverse_lazy

from contracts import reference
from contracts.holidays import add_holiday, remove_holiday
from contracts.hours import set_hours
from contracts.instruments import instruments_off_their_day
from contracts.models import Calendar
from contracts.web.changes import ReferenceFormPage
from contracts.web.rates import RevisionTable
from core.audit_log import Stamp
from core.exports import WRITERS, Sheet
from core.permissions import Permission
from core.web.downloads import download
from core.web.forms import EARLIEST_DAY, LATEST_DAY, DayField
from core.web.lists import EXPORT_FORMATS, ListPage
from core.web.pages import Page
from core.web.tables import Text


class YearForm(forms.Form):
    calendar = forms.ChoiceField(choices=[("", "All"), *Calendar.choices], required=False)
    year = forms.IntegerField(min_value=EARLIEST_DAY.year, max_value=LATEST_DAY.year)


class HolidaysPage(Page):
    permission = Permission.VIEW_HOUSE
    title = "Holidays"
    lead = "The exchange's calendar gives the business days. The others move last trading days."
    template_name = "contracts/holidays.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        form = YearForm({"year": reference.today().year} | request.GET.dict())
        if not form.is_valid():
            return self.render_to_response(self.get_context_data(form=form))
        year, calendar = form.cleaned_data["year"], form.cleaned_data["calendar"]
        holidays = reference.holidays_in(year, [calendar] if calendar else Calendar.values)
        if (extension := request.GET.get("export")) in EXPORT_FORMATS:
            rows = [(holiday.calendar, holiday.day, holiday.name) for holiday in holidays]
            sheet = Sheet("Holidays", ("calendar", "date", "name"), rows)
            return download(f"holidays-{year}", extension, partial(WRITERS[extension], sheet))
        labelled = [(holiday, Calendar(holiday.calendar).label) for holiday in holidays]
        return self.render_to_response(self.get_context_data(form=form, holidays=labelled))

    def warnings(self) -> list:
        return instruments_off_their_day()


class CalendarDayForm(forms.Form):
    calendar = forms.ChoiceField(choices=Calendar.choices)
    date = DayField()


class HolidayForm(CalendarDayForm):
    name = forms.CharField(max_length=200)


class HolidayFormPage(ReferenceFormPage):
    query = ""

    def get_success_url(self) -> str:
        return reverse("holidays") + self.query

    def form_valid(self, form: forms.Form) -> Any:
        self.query = "?calendar={calendar}&year={date.year}".format(**form.cleaned_data)
        return super().form_valid(form)


class AddHolidayPage(HolidayFormPage):
    title = "Add a holiday"
    lead = "Untraded instruments move by their rules. One that has traded stays, with a warning."
    form_class = HolidayForm
    submit_label = "Add holiday"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        calendar, day = Calendar(values["calendar"]), values["date"]
        self.warn(add_holiday(calendar=calendar, day=day, name=values["name"], stamp=stamp).notes)
        return f"{day} is a holiday in the {calendar.label} calendar."


class RemoveHolidayPage(HolidayFormPage):
    title = "Remove a holiday"
    lead = AddHolidayPage.lead
    form_class = CalendarDayForm
    submit_label = "Remove holiday"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        calendar, day = Calendar(values["calendar"]), values["date"]
        self.warn(remove_holiday(calendar=calendar, day=day, stamp=stamp).notes)
        return f"{day} is no holiday in the {calendar.label} calendar."


class HoursTable(RevisionTable):
    effective_from = Text(
        "From",
        lambda hours: "The start" if hours.effective_from == date.min else hours.effective_from,
        sort="effective_from",
    )
    opens = Text("Opens", lambda hours: str(hours.opens))
    closes = Text("Closes", lambda hours: str(hours.closes))


class HoursPage(ListPage):
    permission = Permission.VIEW_HOUSE
    title = "Trading hours"
    lead = "In Dubai time. Each row holds until the next one starts."
    template_name = "contracts/hours.html"
    table_class = HoursTable
    ordering = ("-effective_from", "-id")

    def get_queryset(self) -> QuerySet:
        return reference.trading_hours()


class HoursForm(forms.Form):
    effective_from = DayField(help_text="A day that has not closed.")
    opens = forms.TimeField(help_text="Dubai time, like 07:00.")
    closes = forms.TimeField(help_text="Like 23:55.")


class ChangeHoursPage(ReferenceFormPage):
    title = "Change the trading hours"
    form_class = HoursForm
    submit_label = "Change hours"
    success_url = reverse_lazy("hours")

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        set_hours(**values, stamp=stamp)
        return "From {effective_from}, trading runs {opens:%H:%M} to {closes:%H:%M}.".format(
            **values
        )
