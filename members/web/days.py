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


def settled_days_visible_to(user: User) -> QuerySet[BusinessDay]:
    """Latest first. A member's history counts back from the open business day, which is in it."""
    days = BusinessDay.objects.filter(settled_at__isnull=False).order_by("-date")
    if user.member_id is not None and (today := current_day()):
        return days.filter(date__gt=today - timedelta(days=settings.NOVATE_HISTORY_DAYS))
    return days


class DayPage(Page):
    """About one settled day: the route's, else that of `?day=`, else the latest."""

    @cached_property
    def days(self) -> list[date]:
        return list(settled_days_visible_to(self.user).values_list("date", flat=True))

    @cached_property
    def day(self) -> date:
        asked = str(self.kwargs.get("day") or self.request.GET.get("day", ""))
        for day in self.days:
            if asked in ("", day.isoformat()):
                return day
        cause = "That is not a settled day"
        if self.user.member_id is not None:
            cause += f" within the last {settings.NOVATE_HISTORY_DAYS} days"
        raise NotFound(f"{cause}.")

    @property
    def earlier_day(self) -> date | None:
        return max((day for day in self.days if day < self.day), default=None)

    @property
    def later_day(self) -> date | None:
        return min((day for day in self.days if day > self.day), default=None)


class DayListPage(DayPage, ListPage):
    template_name = "members/day_list.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if not self.days and "day" not in kwargs:
            return render(request, "members/no_day.html", {"view": self})
        return super().get(request, *args, **kwargs)

    def export_name(self) -> str:
        return f"{super().export_name()}-{self.day}"
