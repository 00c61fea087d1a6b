from django.urls import path

from matching.interventions.api import interventions

urlpatterns = [
    path("risk/members/<slug:code>/stop/", interventions.StopMember.as_view()),
    path("risk/members/<slug:code>/lift/", interventions.LiftStop.as_view()),
    path("risk/members/<slug:code>/square-off/", interventions.SquareOffMember.as_view()),
    path("risk/accounts/<int:pk>/square-off/", interventions.SquareOff.as_view()),
    path("risk/accounts/<int:pk>/square-off/preview/", interventions.PreviewSquareOff.as_view()),
]
