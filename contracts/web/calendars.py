"""The four calendars and the trading hours."""

from collections.abc import Iterable
from datetime import date
from functools import cached_property
from operator import attrgetter
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.urls import reverse, reverse_lazy
from django_filters import Filter, FilterSet

from contracts import controlled, reference
from contracts.estimates import UnlistedYear, unlisted_years
from contracts.instruments import instruments_off_their_day
from contracts.models import Calendar, Holiday
from contracts.reference import CalendarDay
from contracts.web.changes import ReferenceFormPage
from contracts.web.rates import RevisionTable
from core.audit_log import Stamp
from core.permissions import Permission
from core.web.filters import Choice
from core.web.forms import EARLIEST_DAY, LATEST_DAY, DayField
from core.web.lists import ListPage
from core.web.tables import Table, Text


class _Year(Filter):
    field_class = forms.IntegerField


class HolidayFilters(FilterSet):
    calendar = Choice("Calendar", "calendar", Calendar.choices)
    year = _Year(
        label="Year", required=True, min_value=EARLIEST_DAY.year, max_value=LATEST_DAY.year
    )


class _CalendarName(Text):
    def shown(self, cell: Any) -> str:
        return str(Calendar(cell).label)


class _Remark(Text):
    """Left out of an export, so that it can be uploaded again."""

    is_exported = False


def _removal(holiday: CalendarDay) -> str:
    return f"{reverse('remove-holiday')}?calendar={holiday.calendar}&date={holiday.day}"


class HolidayTable(Table):
    calendar = _CalendarName("Calendar", sort="calendar")
    date = Text("Day", "day", sort="day")
    weekday = _Remark("Weekday", lambda holiday: f"{holiday.day:%A}")
    name = Text("Name", sort="name", css_class="prose")
    source = _Remark(
        "Source",
        lambda holiday: "Built in" if holiday.is_built_in else "Staff list",
        sort="is_built_in",
    )
    remove = _Remark("Change", lambda _: "Remove", link=_removal)


class HolidaysPage(ListPage):
    permission = Permission.VIEW_HOUSE
    title = "Holidays"
    lead = (
        "The exchange's calendar gives the business days, and the others move last trading days. "
        "A loaded list replaces the built-in days of each year that it covers."
    )
    template_name = "contracts/holidays.html"
    table_class = HolidayTable

    @cached_property
    def filters(self) -> FilterSet:
        asked = {"year": reference.today().year} | self.request.GET.dict()
        return HolidayFilters(asked, Holiday.objects.none())

    def matching(self) -> list[CalendarDay]:
        if self.has_bad_filters():
            return []
        chosen, sort = self.filters.form.cleaned_data, self.request.GET.get("sort", "")
        calendars = [chosen["calendar"]] if chosen["calendar"] else Calendar.values
        holidays = reference.holidays_in(chosen["year"], calendars)
        if fields := HolidayTable.ordering(sort):
            holidays.sort(key=attrgetter(fields[0].lstrip("-")), reverse=sort.startswith("-"))
        return holidays

    def export_rows(self, matching: Iterable[CalendarDay]) -> Iterable[CalendarDay]:
        return matching

    def export_name(self) -> str:
        return f"holidays-{self.filters.form.cleaned_data['year']}"

    def hidden_columns(self) -> tuple[str, ...]:
        return () if self.user.can(Permission.ENTER_PRICES) else ("remove",)

    def warnings(self) -> list:
        return instruments_off_their_day()

    def unlisted_years(self) -> list[UnlistedYear]:
        return unlisted_years()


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
    controlled = controlled.ADD_HOLIDAY

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        calendar, day = Calendar(values["calendar"]), values["date"]
        self.warn(self.act(calendar=calendar, day=day, name=values["name"]).notes)
        return f"{day} is a holiday in the {calendar.label} calendar."


class RemoveHolidayPage(HolidayFormPage):
    title = "Remove a holiday"
    lead = AddHolidayPage.lead
    form_class = CalendarDayForm
    submit_label = "Remove holiday"
    controlled = controlled.REMOVE_HOLIDAY

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        calendar, day = Calendar(values["calendar"]), values["date"]
        self.warn(self.act(calendar=calendar, day=day).notes)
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
    controlled = controlled.SET_HOURS

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        self.act(**values)
        return "From {effective_from}, trading runs {opens:%H:%M} to {closes:%H:%M}.".format(
            **values
        )
