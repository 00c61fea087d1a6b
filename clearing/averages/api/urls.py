from django.urls import path

from clearing.averages.api import groups

urlpatterns = [
    path("average-prices/", groups.Groups.as_view()),
    path("average-prices/file/", groups.GroupFile.as_view()),
    path("average-prices/<int:pk>/", groups.OneGroup.as_view()),
    path("average-prices/<int:pk>/allocate/", groups.Allocate.as_view()),
    path("average-prices/<int:pk>/undo/", groups.Undo.as_view()),
    path("average-prices/splits/", groups.Splits.as_view()),
    path("average-prices/splits/remove/", groups.RemoveSplit.as_view()),
]
