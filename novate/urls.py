from django.urls import path

from novate.health import healthz

urlpatterns = [
    path("healthz", healthz, name="healthz"),
]
