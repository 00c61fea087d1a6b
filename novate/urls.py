from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView

from novate.health import healthz
from novate.web.home import HomePage

urlpatterns = [
    path("", HomePage.as_view(), name="home"),
    path("", include("members.web.urls")),
    path("", include("contracts.web.urls")),
    path("", include("approvals.web.urls")),
    path("", include("accounts.web.urls")),
    path("", include("clearing.web.urls")),
    path("", include("settlement.web.urls")),
    path("api/v1/", include("novate.api.urls")),
    path("api/schema/", SpectacularAPIView.as_view(), name="api-schema"),
    path("healthz", healthz, name="healthz"),
]

handler404 = "core.web.errors.not_found"
