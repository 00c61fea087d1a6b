"""Forms 16.1 to 16.3 and 16.7, from lodging to the user's first login."""

from approvals.models import Notification, Request
from core import clock
from members.models import PasswordLink, User
from tests.clients import Api
from tests.members.acting import NEW_PASSWORD, is_in, refusal, set_up_totp, try_login, use_link
from tests.web.reading import error_beside, pdf_pages, rows, text

SIGNED = {"signatory": "Test Director", "designation": "Director", "is_agreed": "on"}
TRADER = {"name": "Test Newcomer", "address": "1 Test Street"}


def approve(staff, number=None):
    return staff.send(f"requests/{number or Request.objects.latest('id').pk}/approve/")


def test_a_new_trader_goes_from_the_form_to_a_first_login(login, api):
    admin, staff = login("MA", "1001"), api("MARKET")
    choices = {"is_fix_user": "no", "is_drop_copy": "yes", "sees_positions": "yes"}
    fields = TRADER | SIGNED | choices | {"mobile_phone": "+971 50 555 0100"}
    unsigned = admin.post("/user-forms/new-trader/", fields | {"is_agreed": ""})
    assert "needs this" in error_beside(unsigned, "is_agreed")
    page = admin.post("/user-forms/new-trader/", fields).url
    assert "asks for the same" in text(admin.post("/user-forms/new-trader/", fields))
    assert ["New user", "Roles", "", "TU"] in rows(admin.get(page), "effect")
    assert not User.objects.filter(name="Test Newcomer").exists()

    assert approve(staff).status_code == 200
    stored = staff.get("users/1001_U01/").json()
    expected = {
        "roles": ["TU"],
        "unit": "1001_U01_MU",
        "state": "no_password",
        "is_drop_copy": False,
    }
    assert (TRADER | expected | {"mobile_phone": "+971 50 555 0100"}).items() <= stored.items()
    assert Notification.objects.filter(user=staff.user, path="/users/1001_U01/").exists()
    (printed,) = pdf_pages(admin.get(f"{page}pdf/"))
    assert all(words in printed for words in ("1001_U01", "1 Test Street", "Test Director"))
    assert "Signature of user" in printed

    use_link(staff.send("users/1001_U01/password-link/").json()["url"])
    assert try_login("1001_u01", NEW_PASSWORD).url == "/"
    assert refusal(staff.send("users/1001_U01/password-link/")) == (422, "form_needed")


def test_the_type_of_user_decides_its_rights(api):
    admin, staff = api("MA", "1001"), api("CLEARING")
    for wrong, code in (
        ({"is_drop_copy": True}, "not_for_screen"),
        ({"is_fix_user": True, "sees_positions": True}, "not_for_fix"),
        ({"dated": "2199-01-01"}, "dated_ahead"),
    ):
        assert refusal(admin.send("user-forms/new-trader/", TRADER | wrong)) == (422, code)
    for options in ({}, {"is_fix_user": True}, {"is_fix_user": True, "is_drop_copy": True}):
        admin.send("user-forms/new-trader/", TRADER | options)
        approve(staff)
    assert [
        (
            user.code,
            user.roles,
            user.is_fix_user,
            "trade" in Api(user).get("me/").json()["permissions"],
        )
        for user in User.objects.filter(name="Test Newcomer")
    ] == [
        ("1001_U01", ["TULA"], False, True),
        ("1001_U02", ["TULA"], True, True),
        ("1001_U03", ["TULA"], True, False),
    ]


def test_roles_are_checked_when_asked_for_and_again_at_approval(house, api):
    admin, staff, trader = api("MA", "1001"), api("MARKET"), api("TU", "1001")

    def ask(**changes):
        body = {"user": trader.user.code, "name": "test  USER", "roles": ["TRU"]}
        return admin.send("user-forms/trading-roles/", body | changes)

    assert refusal(ask(user=house.user("TU", "5001").code)) == (422, "unknown_user")
    assert refusal(ask(name="Somebody else")) == (422, "wrong_name")
    assert {ask(roles=[role]).json()["code"] for role in ("SA", "CRU", "RISK")} == {"bad_role"}
    first, second, third = (ask(roles=r).json()["id"] for r in (["TRU"], ["TRU", "MA"], ["TSU"]))

    admin.send(f"users/{trader.user}/suspend/", {"reason": "x"})
    assert refusal(approve(staff, first)) == (422, "user_suspended")
    admin.send(f"users/{trader.user}/reinstate/")
    approve(staff, first)
    assert trader.get("me/").json()["roles"] == ["TRU", "TU"]
    assert refusal(staff.send(f"users/{trader.user}/password-link/")) == (422, "form_needed")
    assert refusal(approve(staff, second)) == (422, "role_held")
    staff.send(f"users/{admin.user}/suspend/", {"reason": "Not who it seemed"})
    assert refusal(approve(staff, third)) == (422, "asker_lost_rights")


def test_a_members_first_admin_comes_on_paper_and_takes_two_staff(ops, api):
    fields = SIGNED | {"member": "7001", "dated": "2016-07-13", "name": "Test Admin"}
    page = ops.post("/user-forms/clearing-roles/", fields | {"roles": ["MA", "CRU"]}).url
    assert all(words in text(ops.get(page)) for words in ("Lodged from paper", "2016-07-13"))
    lodger = Api(ops.user)
    assert refusal(approve(lodger)) == (422, "own_request")
    assert not User.objects.filter(member__code="7001").exists()
    approve(api("MARKET"))
    assert User.objects.get(code="7001_U01").roles == ["CRU", "MA"]
    assert lodger.send("users/7001_U01/password-link/").status_code == 200
    body = {"member": "1001", "name": "Test Admin", "roles": ["MA"], "signatory": "Test Director"}
    assert refusal(lodger.send("user-forms/clearing-roles/", body)) == (422, "wrong_member_type")


def test_an_admins_reset_is_issued_only_by_staff_and_only_while_approved(house, login, api):
    above, admin, staff = login("SA", "1001"), api("MA", "1001"), api("CLEARING")
    set_up_totp(above)
    body = {"user": above.user.code, "reason": "Lost the phone", "removes_totp": True}
    for_trader = admin.send(
        "user-forms/password-reset/", body | {"user": house.user("TU", "1001").code}
    )
    assert refusal(for_trader) == (422, "no_form_needed")
    issue = f"users/{above.user}/password-link/"

    admin.send("user-forms/password-reset/", body | {"removes_totp": False})
    assert refusal(staff.send(issue)) == (422, "form_needed")
    approve(staff)
    assert refusal(admin.send(issue)) == (422, "form_needed")
    assert refusal(staff.send(issue, {"removes_totp": True})) == (422, "not_approved")
    PasswordLink.objects.update(approved_until=clock.now())
    assert refusal(staff.send(issue)) == (422, "form_needed")
    assert is_in(above)

    admin.send("user-forms/password-reset/", body)
    approve(staff)
    use_link(staff.send(issue).json()["url"])
    assert not is_in(above)
    assert try_login(above.user, NEW_PASSWORD).url == "/"
