from django.urls import path

from settlement.exercise.api import declines, exercises

urlpatterns = [
    path("exercises/", exercises.Exercises.as_view()),
    path("exercises/<int:id>/", exercises.OneExercise.as_view()),
    path("exercises/open/", declines.OpenOptions.as_view()),
    path("exercises/declines/", declines.Declines.as_view()),
    path("exercises/declines/withdraw/", declines.WithdrawDecline.as_view()),
]
