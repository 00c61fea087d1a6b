"""What the layout shows around every page. A template calls only what it needs."""

from functools import cache, partial
from typing import Any

from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from core import clock, heartbeats
from members.models import User
from novate.demo import is_demo_home
from novate.web.navigation import menu_for
from settlement.web.run_state import RunState


def frame(request: HttpRequest) -> dict[str, Any]:
    context: dict[str, Any] = {"is_demo": is_demo_home}
    user = getattr(request, "user", None)
    if isinstance(user, User):
        context |= {
            "menu": SimpleLazyObject(partial(menu_for, user, request.path)),
            "run": cache(partial(RunState, clock.now())),
            "worker_is_alive": partial(heartbeats.is_alive, "worker"),
        }
    return context
