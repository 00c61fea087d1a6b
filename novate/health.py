"""/healthz: 200 when every part of the system is ready, else 503 and which are not."""

from django import db
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from redis import RedisError

from core import heartbeats
from core.redis import redis_client

COMPONENTS_WITH_HEARTBEATS = ["worker", "beat", "matcher", "risk"]


@login_not_required
@require_safe
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    redis_answers = _redis_answers()
    readiness = {"database": _database_answers(), "redis": redis_answers}
    for component in COMPONENTS_WITH_HEARTBEATS:
        readiness[component] = redis_answers and heartbeats.is_alive(component)
    not_ready = [component for component, is_ready in readiness.items() if not is_ready]
    return JsonResponse(
        {"ready": not not_ready, "not_ready": not_ready}, status=503 if not_ready else 200
    )


def _database_answers() -> bool:
    try:
        with db.connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except db.Error:
        return False
    return True


def _redis_answers() -> bool:
    try:
        return bool(redis_client().ping())
    except RedisError:
        return False
