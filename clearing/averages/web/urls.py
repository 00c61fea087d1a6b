from django.urls import path

from clearing.averages.web import groups, splits
from core.web.menu import Place, Section

urlpatterns = [
    path(
        "average-prices/",
        groups.GroupsPage.as_view(menu=Place(Section.CLEARING, 32)),
        name="averages",
    ),
    path("average-prices/new/", groups.NewGroupPage.as_view(), name="new-average"),
    path("average-prices/file/", groups.FilePage.as_view(), name="average-file"),
    path("average-prices/allocate/", groups.AllocatePage.as_view(), name="allocate-average"),
    path("average-prices/<int:pk>/", groups.GroupPage.as_view(), name="average"),
    path("average-prices/<int:pk>/undo/", groups.UndoPage.as_view(), name="undo-average"),
    path("average-prices/splits/", splits.SplitsPage.as_view(), name="splits"),
    path("average-prices/splits/save/", splits.SavePage.as_view(), name="save-split"),
    path("average-prices/splits/remove/", splits.RemovePage.as_view(), name="remove-split"),
]
