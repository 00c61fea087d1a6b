from django.urls import path

from approvals.web import controls, lists, notifications, request
from core.web.menu import Place, Section

urlpatterns = [
    path("requests/", lists.RequestsPage.as_view(menu=Place(Section.TOP, 30)), name="requests"),
    path("requests/waiting/", lists.WaitingPage.as_view(), name="waiting-requests"),
    path("requests/new/", lists.NewRequestPage.as_view(), name="new-request"),
    path("requests/<int:pk>/", request.RequestPage.as_view(), name="request"),
    path("requests/<int:pk>/decision/", request.DecisionPart.as_view(), name="request-decision"),
    path("requests/<int:pk>/pdf/", request.RequestPdf.as_view(), name="request-pdf"),
    path("notifications/", notifications.NotificationsPage.as_view(), name="notifications"),
    path(
        "controls/",
        controls.ControlsPage.as_view(menu=Place(Section.ADMINISTRATION, 75)),
        name="controls",
    ),
    path("controls/<slug:name>/on/", controls.TurnOnPage.as_view(), name="control-on"),
    path("controls/<slug:name>/off/", controls.TurnOffPage.as_view(), name="control-off"),
]
