import pytest

from approvals.models import Notification
from banking.payouts.models import BankAccount
from banking.payouts.reading import house_account, house_ibans, member_of_iban
from tests.approvals.controls import approve
from tests.banking.payouts.accounts import HOUSE_IBAN, IBANS, ROWS, SPARE_IBAN
from tests.controls.test_uploads import confirm


def test_a_file_sets_them_and_loading_it_again_changes_nothing(house):
    assert house_account() is None
    assert str(house.load("bank-accounts", *ROWS)) == "7 added, 0 changed, 0 unchanged"
    assert str(house.load("bank-accounts", *ROWS)) == "0 added, 0 changed, 7 unchanged"
    assert house_account().iban == HOUSE_IBAN
    iban = IBANS["7001", "segregated"]
    assert member_of_iban(f"{iban[:4]} {iban[4:]}".lower()).code == "7001"
    full_width = "".join(chr(ord(letter) + 0xFEE0) for letter in iban)
    assert member_of_iban(full_width).code == "7001"
    assert member_of_iban(HOUSE_IBAN) is None


def test_a_change_keeps_the_old_account_and_tells_the_member(house):
    house.load("bank-accounts", *ROWS)
    user = house.user("CRU", "3001")
    outcome = house.load("bank-accounts", f",,{SPARE_IBAN},,House", f"3001,House,{SPARE_IBAN},,A")
    assert (house_account().iban, house_ibans()) == (SPARE_IBAN, {HOUSE_IBAN, SPARE_IBAN})
    assert "is the account of the clearing house" in outcome.notes[-1]
    assert SPARE_IBAN in Notification.objects.get(user=user).text


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([f"3001,house,{HOUSE_IBAN[:-1]}7,,A"], "is not an IBAN: Invalid checksum"),
        ([f"3001,house,{HOUSE_IBAN},TEST,A"], "TEST is not a BIC"),
        ([f"3001,,{HOUSE_IBAN},,A"], "give a clearing member and a category"),
        ([f",house,{HOUSE_IBAN},,A"], "give a clearing member and a category"),
        ([f"1001,house,{HOUSE_IBAN},,A"], "not a clearing member"),
        (
            [f"3001,non-segregated,{HOUSE_IBAN},,A", f"3001,Non Segregated,{SPARE_IBAN},,A"],
            "line 2 gives another value",
        ),
    ],
)
def test_a_bad_row_is_refused_with_its_cause(house, rows, cause):
    assert cause in house.refusal("bank-accounts", *rows)
    assert not BankAccount.objects.exists()


def test_an_upload_takes_two_people_with_every_control_off(house, api):
    asked = confirm(api("CLEARING"), "bank-accounts")
    assert (asked.status_code, BankAccount.objects.count()) == (202, 0)
    approve(asked, house.user("RISK"))
    assert BankAccount.objects.get().iban == SPARE_IBAN
