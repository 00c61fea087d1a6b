from datetime import date

from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import exceptions

from clearing.api.days import day_asked, day_parameter
from contracts.days import settled_through
from core.api.endpoints import Endpoint
from members.web.days import settled_days_visible_to

DAY = day_parameter("the last settled day")
takes_a_day = extend_schema_view(get=extend_schema(parameters=[DAY]))


class OfSettledDay(Endpoint):
    def day_if_any(self) -> date | None:
        return day_asked(self.request, settled_days_visible_to(self.user), settled_through())

    def day(self) -> date:
        if (day := self.day_if_any()) is None:
            raise exceptions.NotFound
        return day
