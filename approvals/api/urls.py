from django.urls import path

from approvals.api import controls, notifications, requests

_ONE = "requests/<int:id>/"

urlpatterns = [
    path("requests/", requests.Requests.as_view(), name="requests"),
    path("requests/waiting/", requests.Waiting.as_view(), name="waiting-requests"),
    path(_ONE, requests.RequestDetail.as_view(), name="request"),
    path(f"{_ONE}pdf/", requests.RequestPdf.as_view(), name="request-pdf"),
    path(f"{_ONE}accept/", requests.Accept.as_view(), name="accept-request"),
    path(f"{_ONE}decline/", requests.Decline.as_view(), name="decline-request"),
    path(f"{_ONE}withdraw/", requests.Withdraw.as_view(), name="withdraw-request"),
    path(f"{_ONE}approve/", requests.Approve.as_view(), name="approve-request"),
    path(f"{_ONE}reject/", requests.Reject.as_view(), name="reject-request"),
    path("notifications/", notifications.Notifications.as_view(), name="notifications"),
    path("notifications/read/", notifications.MarkRead.as_view(), name="read-notifications"),
    path("controls/", controls.Controls.as_view(), name="controls"),
    path("controls/changes/", controls.ControlChanges.as_view(), name="control-changes"),
    path("controls/<slug:name>/switch/", controls.Switch.as_view(), name="switch-control"),
]
