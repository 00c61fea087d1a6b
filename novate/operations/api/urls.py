from django.urls import path

from novate.operations.api.health import SystemHealth

urlpatterns = [path("health/", SystemHealth.as_view(), name="health")]
