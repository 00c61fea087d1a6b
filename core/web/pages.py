"""What every page has in common: who may open it, and who is acting."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.views.generic import TemplateView

from core import clock
from core.audit_log import Stamp
from core.permissions import Needed, admits
from core.web.menu import Place


class Page(TemplateView):
    # No default, so that a page cannot be left open by mistake.
    permission: Needed
    title = ""
    lead = ""
    menu: Place | None = None
    # Its browser asks for it again and again. Those requests give way to everything else.
    is_polled = False

    @classmethod
    def is_open_to(cls, user: Any) -> bool:
        return admits(cls.permission, user)

    @property
    def user(self) -> Any:
        """A `members.User`, which this package lies too low to name."""
        return self.request.user

    def stamp(self) -> Stamp:
        return Stamp(self.user.code, clock.now())

    def get_title(self) -> str:
        return self.title

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not self.is_open_to(request.user):
            raise PermissionDenied
        return super().dispatch(request, *args, **kwargs)
