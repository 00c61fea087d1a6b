"""One person cannot become the second."""

from datetime import timedelta

from approvals.models import Request
from approvals.services import approve
from core import clock
from core.audit_log import Stamp
from members.models import User
from members.passwords import approve_link
from tests.approvals.controls import turn_on
from tests.clients import Api
from tests.controls.test_uploads import EVERY_ROLE
from tests.fixtures import PASSWORD

DEPOSIT = {"clearing_member": "3001", "category": "house", "asset": "USD", "amount": "1000000"}


def test_staff_cannot_take_over_a_colleague(house, api):
    colleague, alone = house.user(EVERY_ROLE), api(EVERY_ROLE)
    link = alone.send(f"users/{colleague}/password-link/", {"removes_totp": True})
    assert link.json()["code"] == "operator_needed"
    form = {"member": "3001", "user": colleague.code, "reason": "Lost", "signatory": "Somebody"}
    assert alone.send("user-forms/password-reset/", form).json()["code"] == "unknown_user"
    token = alone.send("me/tokens/", {"name": "T", "password": PASSWORD, "user": colleague.code})
    assert (token.status_code, colleague.tokens.count()) == (201, 0)
    assert User.objects.get(pk=colleague.pk).password == colleague.password


def test_staff_cannot_add_staff_or_give_them_roles(house, api):
    colleague, alone = house.user("AUDITOR"), api(EVERY_ROLE)
    for row in ("NEW,New,,RISK", f"{colleague},Same,,RISK", f"{colleague},Same,3001,CRU"):
        text = f"code,name,member,roles\n{row}"
        assert alone.send("uploads/check/users/", {"text": text}).json()["code"] == "bad_rows"
    alone.send(f"users/{colleague}/", {"roles": ["RISK"]})
    assert User.objects.get(pk=colleague.pk).roles == ["AUDITOR"]


def test_staff_cannot_take_over_a_members_user_without_a_form(house, api):
    user = house.user("CRU", "3001")
    assert api(EVERY_ROLE).send(f"users/{user}/password-link/").json()["code"] == "form_needed"


def test_whoever_issued_a_link_cannot_approve_what_that_user_asks_for_a_week(book, api):
    turn_on()
    user, staff = book.user("CRU", "3001"), api(EVERY_ROLE)
    approve_link(user=user, request="R0", removes_totp=True, stamp=Stamp("test", clock.now()))
    assert staff.send(f"users/{user}/password-link/").status_code == 200
    first, second = (
        Api(user).send("collateral/deposits/", DEPOSIT | {"reference": each}).json()["id"]
        for each in "AB"
    )
    assert (
        "You issued a password link" in staff.send(f"requests/{first}/approve/").json()["message"]
    )
    assert api("RISK").send(f"requests/{first}/approve/").status_code == 200
    later = clock.now() + timedelta(days=7, seconds=1)
    approve(request=Request.objects.get(pk=second), user=staff.user, now=later)
    assert Request.objects.get(pk=second).status == "approved"
