from django.urls import path

from defaults.drills.api import drills

urlpatterns = [
    path("stress/drill/", drills.Drills.as_view(), name="drill"),
    path("stress/waterfall/", drills.Waterfall.as_view(), name="waterfall"),
]
