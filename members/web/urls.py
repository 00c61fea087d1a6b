from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import path

from core.web import converters  # noqa: F401
from core.web.menu import Place, Section
from members.web import access, logins, members, oversight, security, statuses, users

urlpatterns = [
    path("login/", logins.LoginPage.as_view(), name="login"),
    path("login/code/", logins.CodePage.as_view(), name="login-code"),
    path("login/link/<slug:secret>/", logins.LinkPage.as_view(), name="password-link"),
    # A login that has lapsed would otherwise be sent back here, by GET, after the next one.
    path("logout/", login_not_required(LogoutView.as_view()), name="logout"),
    path("password/", security.PasswordPage.as_view(), name="password"),
    path("me/", security.SecurityPage.as_view(), name="security"),
    path("me/totp/", security.TotpPage.as_view(), name="totp"),
    path("me/totp/codes/", security.RecoveryCodesPage.as_view(), name="recovery-codes"),
    path("me/totp/remove/", security.RemoveTotpPage.as_view(), name="remove-totp"),
    path("me/tokens/new/", security.NewTokenPage.as_view(), name="new-token"),
    path("tokens/<int:id>/revoke/", access.RevokeTokenPage.as_view(), name="revoke-token"),
    path("users/logins/", access.LoginsPage.as_view(), name="logins"),
    path("logins/<int:id>/end/", access.EndLoginPage.as_view(), name="end-login"),
    path("users/", users.UsersPage.as_view(menu=Place(Section.ADMINISTRATION, 20)), name="users"),
    path("users/<reference:code>/edit/", oversight.EditUserPage.as_view(), name="edit-user"),
    path("users/<reference:code>/suspend/", oversight.SuspendPage.as_view(), name="suspend-user"),
    path(
        "users/<reference:code>/reinstate/",
        oversight.ReinstatePage.as_view(),
        name="reinstate-user",
    ),
    path("users/<reference:code>/unlock/", oversight.UnlockPage.as_view(), name="unlock-user"),
    path(
        "users/<reference:code>/end-logins/", oversight.EndLoginsPage.as_view(), name="end-logins"
    ),
    path(
        "users/<reference:code>/remove-roles/",
        oversight.RemoveRolesPage.as_view(),
        name="remove-roles",
    ),
    path(
        "users/<reference:code>/password-link/",
        oversight.IssueLinkPage.as_view(),
        name="issue-link",
    ),
    # Last, as an ID can have a slash in it.
    path("users/<reference:code>/", users.UserPage.as_view(), name="user"),
    path(
        "members/",
        members.MembersPage.as_view(menu=Place(Section.ADMINISTRATION, 30)),
        name="members",
    ),
    path("members/new/", members.NewMemberPage.as_view(), name="new-member"),
    path("members/<slug:code>/", members.MemberPage.as_view(), name="member"),
    path("members/<slug:code>/edit/", members.EditMemberPage.as_view(), name="edit-member"),
    path("members/<slug:code>/suspend/", statuses.SuspendPage.as_view(), name="suspend-member"),
    path(
        "members/<slug:code>/reinstate/", statuses.ReinstatePage.as_view(), name="reinstate-member"
    ),
    path("members/<slug:code>/resign/", statuses.ResignPage.as_view(), name="resign-member"),
    path("members/<slug:code>/readmit/", statuses.ReadmitPage.as_view(), name="readmit-member"),
]
