import pytest

from members.models import Member, User


def test_a_trading_member_may_stand_above_its_clearer_in_the_file(house):
    house.load("members", "1002,Broker,Trading,3002", "3002,Clearer,CLEARING,")
    assert Member.objects.get(code="1002").cleared_by.code == "3002"


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("1002,A,clearing,", "code: a clearing member's code is 3nnn or 7nnn"),
        ("10002,A,trading,3001", "code: a trading member's code is 1nnn, 5nnn or 5nnnn"),
        ("1002,A,trading,", "cleared_by: a trading member needs a clearing member"),
        ("1002,A,trading,1001", "cleared_by: 1001 is a trading member"),
        ("1001,A,trading,7001", "cleared_by: 1001 is cleared by 3001, and that cannot change"),
    ],
)
def test_a_member_must_fit_the_hierarchy(house, row, problem):
    assert f"line 2, column {problem}" in house.refusal("members", row)


def test_a_file_with_no_bank_column_renames_a_bank_and_leaves_it_one(house):
    house.load("members", "3001,Old,clearing,,yes", header="code,name,type,cleared_by,bank")
    house.load("members", "3001,New,clearing,")
    assert Member.objects.filter(code="3001", name="New", is_bank=True).exists()


def test_a_trader_gets_a_member_unit_and_no_new_user_has_a_password(house):
    house.load("users", "t1,Trader,1001,tu", "A1,Admin,1001,TRU MA", "OPS,Staff,,CLEARING")
    users = User.objects.values_list("code", "member__code", "unit__code", "roles")
    assert list(users) == [
        ("A1", "1001", None, ["MA", "TRU"]),
        ("OPS", None, None, ["CLEARING"]),
        ("T1", "1001", "T1_MU", ["TU"]),
    ]
    assert not any(user.has_usable_password() for user in User.objects.all())


@pytest.mark.parametrize(("member", "role"), [("1001", "CLEARING"), ("3001", "TU"), ("", "MA")])
def test_a_role_must_suit_the_users_employer(house, member, role):
    assert f"column roles: '{role}' is not a role" in house.refusal("users", f"U,A,{member},{role}")


def test_a_user_cannot_move_to_another_member(house):
    house.load("users", "U,A,1001,TU")
    assert "U belongs to 1001" in house.refusal("users", "U,A,5001,TU")


def test_a_clearer_sees_those_it_clears_and_a_trader_only_itself(house):
    def seen_by(*user):
        return {member.code for member in Member.objects.visible_to(house.user(*user))}

    assert seen_by("CRU", "3001") == {"3001", "1001", "50002"}
    assert seen_by("TRU", "1001") == {"1001"}
    assert len(seen_by("AUDITOR")) == 5


@pytest.mark.parametrize("written", ["3001.0", '"3,001"', "3.001", "3 001", "3.001E+03", "٣٠٠١"])
def test_a_member_code_that_a_tool_formatted_as_a_number_is_still_read(house, written):
    house.load("members", f"1002,Broker,trading,{written}")
    assert Member.objects.get(code="1002").cleared_by.code == "3001"


@pytest.mark.parametrize("written", ["5.00E+04", "5001.5", "50.01"])
def test_a_member_code_that_lost_digits_is_not_guessed(house, written):
    assert f"not {written}" in house.refusal("members", f"{written},Broker,trading,3001")
