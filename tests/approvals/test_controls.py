"""The switches: on pages, in the API and on the command line."""

import pytest
from django.db import IntegrityError, transaction

from approvals.controls import Control, is_on
from approvals.models import ControlChange
from core.models import AuditEntry
from members.models import User
from tests.approvals.controls import approve, turn_on
from tests.clients import Api
from tests.web.reading import find, rows, text, texts

SECOND, UNUSUAL = "controls/second-person/switch/", "controls/hold-unusual/switch/"
ON, OFF = {"is_on": True}, {"is_on": False, "reason": "A trial"}


def full_staff(house):
    return [house.user("CLEARING MARKET RISK") for _ in range(2)]


def notice(client):
    return texts(client.get("/"), "//*[@id='controls']//p")[:-1]


def test_home_says_which_are_off_until_somebody_decides_either_way(house, login):
    staff = login("RISK")
    assert notice(staff) == [f"{control.label}." for control in Control]
    assert not find(login("CRU", "3001").get("/"), "//*[@id='controls']")
    assert "Say why" in text(staff.post("/controls/second-person/off/"))
    staff.post("/controls/second-person/off/", {"reason": "We are two"})
    assert f"{Control.SECOND_PERSON.label}." not in notice(staff)
    for control in list(Control)[1:]:
        staff.post(f"/controls/{control}/on/")
    assert not find(staff.get("/"), "//*[@id='controls']")
    assert rows(staff.get("/controls/"))[-1][2:] == ["Off", staff.user.code, "We are two"]


@pytest.mark.parametrize("control", Control)
def test_one_person_turns_it_on_and_two_turn_it_off(house, control):
    first, second = full_staff(house)
    api, route = Api(first), f"controls/{control}/switch/"
    assert api.send(route, ON).json()["is_on"]
    assert "is now on" in second.notifications.get().text
    asked = api.send(route, OFF)
    assert approve(asked, first).json()["code"] == "own_request"
    assert is_on(control)
    assert approve(asked, second).status_code == 200
    assert not is_on(control)
    assert [each["is_on"] for each in api.rows("controls/changes/")] == [False, True]


def test_staff_cannot_turn_it_on_where_nobody_could_approve(house, api):
    house.user("CLEARING MARKET")
    staff = api("CLEARING MARKET RISK")
    house.load("users", "NEW,Has no password yet,,RISK")
    refusal = staff.send(SECOND, ON).json()
    (cause,) = refusal["causes"]
    assert refusal["code"] == "too_few_staff"
    assert cause["message"].startswith("No second person in risk can log in to approve: ")
    assert not is_on(Control.SECOND_PERSON)
    house.command("password", "NEW")
    assert staff.send(SECOND, ON).status_code == 200


def test_staff_who_become_too_few_are_told_and_the_operator_frees_them(house, login):
    other, staff = house.user("CLEARING MARKET RISK"), login("CLEARING MARKET RISK")
    house.command("controls", "on", "all")
    assert notice(staff) == []
    User.objects.filter(pk=other.pk).update(is_active=False)
    assert notice(staff)[0].startswith("No second person in clearing operations can log in")
    assert Api(staff.user).send(SECOND, OFF).json()["warnings"] == [
        "Nobody else on the staff has a role that can approve this."
    ]
    assert "--reason" in house.failure("controls", "off", "second-person")
    printed = house.command("controls", "off", "second-person", "--reason", "One is left")
    assert printed.splitlines()[1].startswith("second-person,off,command line,")
    entry = AuditEntry.objects.latest("id")
    assert (entry.actor, entry.before, entry.after["on"]) == ("command line", {"on": True}, False)


def test_the_command_alone_changes_nothing(house):
    assert house.command("controls").splitlines()[:2] == [
        "control,state,changed_by,changed_at",
        "second-person,off,,",
    ]
    assert "Say which control" in house.failure("controls", "on")
    assert not ControlChange.objects.exists()


def test_the_command_line_needs_no_second_person(book):
    turn_on()
    path = book.file("spot", "2016-07-13 12:00,GBP,1.62")
    book.command("load", "spot", str(path))
    assert AuditEntry.objects.filter(action="spot loaded", actor="command line").exists()


def test_the_history_cannot_be_changed(house):
    turn_on()
    with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
        ControlChange.objects.update(is_on=False)
