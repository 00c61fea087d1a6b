"""What machines ask: health checks, which are public and say little, and Prometheus's metrics."""

from collections.abc import Iterator
from dataclasses import dataclass
from http import HTTPStatus

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.crypto import constant_time_compare
from django.views.decorators.http import require_safe
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest
from prometheus_client.core import GaugeMetricFamily

from core import clock
from novate.operations.components import Health, Survey
from novate.operations.readings import Gauge


@login_not_required
@require_safe
def healthz(request: HttpRequest, name: str = "") -> JsonResponse:
    survey = Survey(clock.now())
    asked = [survey.one_or_404(name)] if name else survey.essential()
    not_ready = [health.component.name for health in asked if not health.is_ready]
    status = HTTPStatus.SERVICE_UNAVAILABLE if not_ready else HTTPStatus.OK
    answer = {"ready": not not_ready, "not_ready": not_ready}
    if warned := [health.component.name for health in asked if health.warning]:
        answer["wrong_state"] = warned
    return JsonResponse(answer, status=status)


@login_not_required
@require_safe
def metrics(request: HttpRequest) -> HttpResponse:
    """The token is a setting and not a user's, so that it works while the database is down."""
    token, given = settings.NOVATE_METRICS_TOKEN, request.headers.get("Authorization", "")
    if not (token and constant_time_compare(given, f"Bearer {token}")):
        return HttpResponse(
            "Set NOVATE_METRICS_TOKEN on the server, and send it as a bearer token.\n",
            content_type="text/plain",
            status=HTTPStatus.UNAUTHORIZED,
            headers={"WWW-Authenticate": "Bearer"},
        )
    text = generate_latest(_Collector(Survey(clock.now()).all()))
    return HttpResponse(text, content_type=CONTENT_TYPE_PLAIN_0_0_4)


@dataclass
class _Collector:
    healths: list[Health]

    def collect(self) -> Iterator[GaugeMetricFamily]:
        ready = GaugeMetricFamily("novate_ready", "Whether it is ready", labels=["component"])
        processes = GaugeMetricFamily(
            "novate_processes", "Processes with a heartbeat", labels=["component", "role"]
        )
        warned = GaugeMetricFamily(
            "novate_wrong_state", "Whether it runs, but in the wrong state", labels=["component"]
        )
        families: dict[Gauge, GaugeMetricFamily] = {}
        for health in self.healths:
            name = health.component.name
            ready.add_metric([name], health.is_ready)
            if health.component.has_heartbeat:
                warned.add_metric([name], bool(health.warning))
                processes.add_metric([name, "working"], health.working)
                processes.add_metric([name, "standby"], health.standing_by)
            for reading in health.readings:
                gauge = reading.gauge
                if gauge not in families:
                    labels = [gauge.label] if gauge.label else []
                    families[gauge] = GaugeMetricFamily(gauge.name, gauge.title, labels=labels)
                families[gauge].add_metric([reading.subject], reading.value)
        yield from (ready, processes, warned, *families.values())
