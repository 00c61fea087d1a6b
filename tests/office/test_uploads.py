from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.models import Account, CollateralDeposit
from approvals import services
from approvals.models import Request
from contracts.models import RbiRate
from core import clock
from core.files import limits
from core.models import AuditEntry, Upload
from core.refusals import Refusal
from members.models import User
from novate.loads import KINDS
from novate.office.upload_kinds import UPLOAD_KINDS
from novate.office.uploads import MOST_UPLOAD_BYTES
from tests.core.files.test_child import HUGE_INSIDE
from tests.fixtures import HEADERS
from tests.web.book import FIRST_DAY, GOLD
from tests.web.reading import error_beside, rows, text, texts


def file_of(*lines, name="list.csv"):
    return SimpleUploadedFile(name, "\n".join(lines).encode())


def test_every_kind_of_load_has_its_page(house, ops, login):
    assert set(UPLOAD_KINDS) == set(KINDS)
    closed = {kind for kind in KINDS if ops.get(f"/uploads/{kind}/").status_code != 200}
    assert closed == {"default-fund"}
    assert login("RISK").get("/uploads/default-fund/").status_code == 200


def test_an_admin_previews_and_imports_only_its_own_members_accounts(house, login):
    admin = login("MA", "1001")
    mixed = file_of(
        HEADERS["accounts"], "1001,A,A,house", "5001,B,B,house", "9999,C,C,house", ",D,D,x"
    )
    refused = admin.post("/accounts/import/", {"file": mixed})
    assert error_beside(refused, "file") == "list.csv has 3 bad rows. Nothing was loaded."
    not_ours = "you can import accounts only for your own member, 1001"
    assert rows(refused, "bad-rows") == [
        ["3", "member", not_ours],
        ["4", "member", not_ours],
        ["5", "category", "'X' is not one of: house, segregated, non-segregated"],
    ]

    own = file_of(
        "Code,Name,Category", "h1,Head office,house", "H2,Test H2,house", "007,Bond,house"
    )
    preview = admin.post("/accounts/import/", {"file": own}, follow=True)
    assert texts(preview, "//*[@id='counts']/div") == [
        "To add 1",
        "To change 1",
        "Stored already 1",
    ]
    assert rows(preview, "rows") == [
        ["2", "changed", "H1", "Head office", "HOUSE"],
        ["4", "added", "007", "Bond", "HOUSE"],
    ]
    assert not Account.objects.filter(name__in=["Bond", "Head office"])

    for _ in range(2):
        assert "Added 1" in text(admin.post(preview.request["PATH_INFO"], follow=True))
    assert str(Account.objects.get(name="Bond")) == "1001/007"
    assert AuditEntry.objects.filter(action="accounts loaded", actor=admin.user.code).count() == 1
    assert Upload.objects.get().content == b""


def test_the_date_order_is_asked_for_and_holds_at_the_confirmation(house, ops):
    lines = ("Date,USD", "01/02/2016,67.5")
    refused = ops.post("/uploads/rbi/", {"file": file_of(*lines)})
    assert "the date order option day-first or" in error_beside(refused, "date_order")
    preview = ops.post("/uploads/rbi/", {"file": file_of(*lines), "date_order": "day-first"})
    ops.post(preview.url)
    assert str(RbiRate.objects.get().day) == "2016-02-01"


def test_a_file_is_checked_again_when_it_is_confirmed(house, ops, api):
    trade = house.trade_row(f"{FIRST_DAY} 10:00", GOLD, 1, "1350.00")
    preview = ops.post("/uploads/trades/", {"file": file_of(HEADERS["trades"], trade)})
    account = Account.objects.get(member__code="1001", code="H1")
    api("MA", "1001").send(f"accounts/{account.pk}/close/")
    refused = ops.post(preview.url)
    assert rows(refused, "bad-rows")[0][:2] == ["2", "buy_account"]
    assert "Checked, not loaded" in text(refused)


def test_users_need_a_second_person_and_are_never_staff(house, api):
    first, second, now = api("CLEARING"), house.user("MARKET"), clock.now()

    def check(*lines):
        return first.post(
            "uploads/check/users/", {"file": file_of(HEADERS["users"], *lines)}
        ).json()

    def ask(*lines):
        confirmed = first.send(f"uploads/{check(*lines)['id']}/confirm/").json()
        return Request.objects.get(pk=confirmed["request"])

    refused = check("ALLY,Ally,,CLEARING", f"{first.user.code},Me,,CLEARING RISK")
    causes = [cause["message"] for cause in refused["causes"] if not cause["field"]]
    assert [cause[:22] for cause in causes] == ["line 2, column member:", "line 3, column member:"]
    assert "this is a staff user" in causes[0]

    request = ask("NOOR,Noor,1001,TU")
    with pytest.raises(Refusal, match="Somebody else"):
        services.approve(request=request, user=first.user, now=now)
    assert not User.objects.filter(code="NOOR")
    services.approve(request=request, user=second, now=now)
    assert User.objects.get(code="NOOR").roles == ["TU"]

    # The approver saw only Omar's row. Noor's would now give back a role that was taken away.
    request = ask("NOOR,Noor,1001,TU", "OMAR,Omar,1001,TU")
    house.load("users", "NOOR,Noor,1001,TULA")
    with pytest.raises(Refusal, match="no longer do what its check showed"):
        services.approve(request=request, user=second, now=now)
    assert list(User.objects.filter(member__code="1001").values_list("roles")) == [(["TULA"],)]


def test_collateral_is_credited_only_when_a_second_person_approves(house, ops, login):
    deposit = file_of(HEADERS["collateral"], f"{FIRST_DAY},3001,house,USD,1000.50")
    ops.post(ops.post("/uploads/collateral/", {"file": deposit}).url)
    request, risk = Request.objects.get(), login("RISK")
    assert not CollateralDeposit.objects.exists()
    assert "3001 HOUSE USD 1000.5" in " ".join(
        rows(risk.get(f"/requests/{request.pk}/"), "lines")[0]
    )
    services.approve(request=request, user=risk.user, now=clock.now())
    assert CollateralDeposit.objects.get().amount == Decimal("1000.50")


def test_a_workbook_that_is_huge_inside_is_refused_on_every_road(house, ops, api, monkeypatch):
    monkeypatch.setattr(limits, "caps_for", lambda size: limits.Caps(5, 300 * 2**20))
    path = HUGE_INSIDE / "one-long-string-repeated.xlsx"
    cause = f"{path.name} is over the limit of 300 MiB of memory to read."

    def sent():
        return {"file": SimpleUploadedFile(path.name, path.read_bytes())}

    assert cause in error_beside(ops.post("/uploads/accounts/", sent()), "file")
    assert cause in api("CLEARING").post("uploads/check/accounts/", sent()).text
    assert cause in house.failure("load", "accounts", path)


def test_a_file_that_is_too_large_or_no_table_is_refused(house, ops, api):
    def large():
        return SimpleUploadedFile("large.csv", b"x" * (MOST_UPLOAD_BYTES + 2**20))

    assert "at most 32 MiB" in error_beside(ops.post("/uploads/spot/", {"file": large()}), "file")
    response = api("MARKET").post("uploads/check/spot/", {"file": large()})
    assert (response.status_code, response.json()["code"]) == (413, "too_large")
    refused = ops.post("/uploads/spot/", {"file": file_of("%PDF-1.4", name="é" * 200 + ".pdf")})
    assert "é.pdf is not a CSV" in error_beside(refused, "file")
