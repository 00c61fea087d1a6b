from django.urls import path

from core.web import converters  # noqa: F401
from members.api import access, members, security, statuses, users
from members.api.me import Me

urlpatterns = [
    path("me/", Me.as_view(), name="me"),
    path("me/password/", security.ChangePassword.as_view(), name="password"),
    path("me/tokens/", security.NewToken.as_view(), name="new-token"),
    path("tokens/", access.Tokens.as_view(), name="tokens"),
    path("tokens/<int:id>/revoke/", access.RevokeToken.as_view(), name="revoke-token"),
    path("logins/", access.Logins.as_view(), name="logins"),
    path("logins/live/", access.LiveLogins.as_view(), name="live-logins"),
    path("logins/<int:id>/end/", access.EndLogin.as_view(), name="end-login"),
    path("users/", users.UserList.as_view(), name="users"),
    path("users/<reference:code>/suspend/", users.Suspend.as_view(), name="suspend-user"),
    path("users/<reference:code>/reinstate/", users.Reinstate.as_view(), name="reinstate-user"),
    path("users/<reference:code>/unlock/", users.Unlock.as_view(), name="unlock-user"),
    path("users/<reference:code>/end-logins/", users.EndLogins.as_view(), name="end-logins"),
    path("users/<reference:code>/remove-roles/", users.RemoveRoles.as_view(), name="remove-roles"),
    path("users/<reference:code>/password-link/", users.IssueLink.as_view(), name="issue-link"),
    path("users/<reference:code>/history/", users.UserHistory.as_view(), name="user-history"),
    # Last, as an ID can have a slash in it.
    path("users/<reference:code>/", users.OneUser.as_view(), name="user"),
    path("members/", members.MemberList.as_view(), name="members"),
    path("members/<slug:code>/", members.OneMember.as_view(), name="member"),
    path("members/<slug:code>/statuses/", statuses.StatusChanges.as_view()),
    path("members/<slug:code>/suspend/", statuses.SuspendMember.as_view()),
    path("members/<slug:code>/reinstate/", statuses.ReinstateMember.as_view()),
    path("members/<slug:code>/resign/", statuses.ResignMember.as_view()),
    path("members/<slug:code>/readmit/", statuses.ReadmitMember.as_view()),
]
