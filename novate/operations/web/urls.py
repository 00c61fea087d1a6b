from django.urls import path

from core.web.menu import Place, Section
from novate.operations.web import health, probes

urlpatterns = [
    path(
        "health/", health.HealthPage.as_view(menu=Place(Section.ADMINISTRATION, 90)), name="health"
    ),
    path("health/<slug:name>/", health.ComponentPage.as_view(), name="component"),
    path("healthz", probes.healthz, name="healthz"),
    path("healthz/<slug:name>", probes.healthz),
    path("metrics", probes.metrics),
]
