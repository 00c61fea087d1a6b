from django.urls import path

from core.web.menu import Place, Section
from settlement.exercise.web import declines, exercises

_PLACE = Place(Section.SETTLEMENT, 54, "Option expiry", family="/exercises/")

urlpatterns = [
    path("exercises/open/", declines.OpenOptionsPage.as_view(menu=_PLACE), name="open-options"),
    path("exercises/declines/", declines.DeclinesPage.as_view(), name="declines"),
    path("exercises/declines/new/", declines.DeclinePage.as_view(), name="decline-exercise"),
    path("exercises/declines/withdraw/", declines.WithdrawPage.as_view(), name="withdraw-decline"),
    path("exercises/", exercises.ExercisesPage.as_view(), name="exercises"),
    path("exercises/<int:pk>/", exercises.ExercisePage.as_view(), name="exercise"),
]
