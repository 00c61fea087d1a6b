from django.urls import path

from defaults.drills.web import drills

urlpatterns = [
    path("stress/drill/", drills.DrillPage.as_view(), name="drill"),
    path("stress/waterfall/", drills.WaterfallPage.as_view(), name="waterfall"),
]
