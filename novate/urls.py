from django.urls import include, path

from novate.health import healthz
from novate.web.home import HomePage

urlpatterns = [
    path("", HomePage.as_view(), name="home"),
    path("", include("members.web.urls")),
    path("", include("contracts.web.urls")),
    path("", include("settlement.web.urls")),
    path("healthz", healthz, name="healthz"),
]

handler404 = "core.web.errors.not_found"
