from django.urls import path

from matching.interventions.web import square_offs, stops, whole_members

urlpatterns = [
    path("risk/members/<slug:code>/stop/", stops.StopPage.as_view(), name="stop-member"),
    path("risk/members/<slug:code>/lift/", stops.LiftPage.as_view(), name="lift-stop"),
    path(
        "risk/members/<slug:code>/square-off/",
        whole_members.SquareOffMemberPage.as_view(),
        name="square-off-member",
    ),
    path(
        "risk/accounts/<int:pk>/square-off/", square_offs.SquareOffPage.as_view(), name="square-off"
    ),
]
