"""How far back a user may look. Every dated page takes its day from here."""

from datetime import date, timedelta
from functools import cached_property
from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import render

from contracts.days import current_day
from contracts.models import BusinessDay
from core.web.errors import NotFound
from core.web.lists import ListPage
from core.web.pages import Page
from members.models import User

_NEAR = timedelta(days=31)


def days_visible_to(user: User) -> QuerySet[BusinessDay]:
    """Latest first. A member's history counts back from the open business day, which is in it."""
    days = BusinessDay.objects.order_by("-date")
    if user.member_id is not None and (today := current_day()):
        return days.filter(date__gt=today - timedelta(days=settings.NOVATE_HISTORY_DAYS))
    return days


def settled_days_visible_to(user: User) -> QuerySet[BusinessDay]:
    return days_visible_to(user).filter(settled_at__isnull=False)


def out_of_sight(user: User, kind_of_day: str) -> str:
    limit = f" within the last {settings.NOVATE_HISTORY_DAYS} days" if user.member_id else ""
    return f"That is not a {kind_of_day}{limit}."


class DayPage(Page):
    """About one settled day: the route's, else that of `?day=`, else the latest."""

    kind_of_day = "settled day"

    @cached_property
    def days(self) -> list[date]:
        return list(settled_days_visible_to(self.user).values_list("date", flat=True))

    @cached_property
    def day(self) -> date:
        asked = str(self.kwargs.get("day") or self.request.GET.get("day", ""))
        asked = asked or str(self.usual_day())
        for day in self.days:
            if asked == day.isoformat():
                return day
        raise NotFound(out_of_sight(self.user, self.kind_of_day))

    @property
    def day_choices(self) -> list[date]:
        """Each month's last, and all near the latest or the chosen one: any is two steps away."""
        month_ends = {(day.year, day.month): day for day in sorted(self.days)}.values()
        latest = max(self.days, default=date.min)
        near = (d for d in self.days if min(latest - d, abs(self.day - d)) <= _NEAR)
        return sorted({*month_ends, *near}, reverse=True)

    def usual_day(self) -> date | None:
        return max(self.days, default=None)

    @property
    def earlier_day(self) -> date | None:
        return max((day for day in self.days if day < self.day), default=None)

    @property
    def later_day(self) -> date | None:
        return min((day for day in self.days if day > self.day), default=None)


class DayListPage(DayPage, ListPage):
    template_name = "members/day_list.html"
    no_day_template_name = "members/no_day.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if not self.days and "day" not in kwargs:
            return render(request, self.no_day_template_name, {"view": self})
        return super().get(request, *args, **kwargs)

    def export_name(self) -> str:
        return f"{super().export_name()}-{self.day}"


class AnyDayListPage(DayListPage):
    """Offers the days that are not settled too, and starts on the open one."""

    template_name = "core/any_day_list.html"
    no_day_template_name = "core/no_open_day.html"
    kind_of_day = "business day"

    @cached_property
    def days(self) -> list[date]:
        return list(days_visible_to(self.user).values_list("date", flat=True))

    @cached_property
    def open_day(self) -> date | None:
        return current_day()

    def usual_day(self) -> date | None:
        return self.open_day
