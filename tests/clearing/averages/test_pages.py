"""Pages, files, the API and statements."""

import csv
import io

from django.core.files.uploadedfile import SimpleUploadedFile
from pypdf import PdfReader

from clearing.averages.models import Group
from tests.clearing.averages.office import GOLD, lots_held
from tests.clearing.moves.desk import client_of, press
from tests.clients import Api
from tests.fixtures import everything_stored
from tests.settlement.corrections.slips import FRI
from tests.web.reading import find

FILE = """group,trade_id,to_account,quantity,percent,to_member
MORNING,F1,A,1,,
MORNING,F2,H1,2,,50002
LUNCH,F3,B,,75,
LUNCH,,C,,25,
"""


def text_of(response, path="//main"):
    return " ".join(" ".join(find(response, path)[0].itertext()).split())


def upload(client, text):
    file = SimpleUploadedFile("groups.csv", text.encode())
    return client.post("/average-prices/file/", {"file": file, "attempt": text}, follow=True)


def test_ticked_trades_are_grouped_allocated_by_a_split_and_undone(office):
    office.fill()
    client = client_of(office.user)
    typed = {"to_account_0": "a", "percent_0": "60", "to_account_7": "b", "percent_7": "40"}
    form = press(client, client.get("/average-prices/splits/save/"), "Add lines", name="funds")
    assert "1001/A 60%, 1001/B 40%" in text_of(press(client, form, "Save", **typed))

    form = client.get("/average-prices/new/?side=F1:buy&side=F2:buy&side=F3:buy")
    page = press(client, form, "Make the group")
    assert "1,355.40" in text_of(page)
    assert "Residual, USD 19.20" in text_of(page)
    form = client.get(f"/average-prices/allocate/?group={Group.objects.get()}&split=FUNDS")
    effect = press(client, form, "Show the effect")
    assert f"A {GOLD} 1355.40 0 4 4" in text_of(effect)
    page = press(client, effect, "Confirm")
    assert "1001/A 4 1,355.40 10.97 1001/B 3 1,355.40 8.23" in text_of(page)
    assert "is held at that group's average price" in text_of(client.get("/trades/F1/"))

    form = client.get(f"{Group.objects.get().path}undo/")
    assert "is undone" in text_of(press(client, form, "Undo the group"), "//body")
    assert lots_held() == {"1001/H1": 7}


def test_a_file_is_all_or_nothing_and_can_be_sent_again(office):
    office.fill()
    client = client_of(office.user)
    for wrong, cause in (
        (FILE.replace(",C,", ",NONE,"), "in group LUNCH, member 1001 has no account NONE"),
        (FILE.replace(",25,", ",24,"), "add up to 99, and not to 100"),
        (FILE.replace("MORNING,F2", "MORNING.,F2"), "MORNING. looks like MORNING"),
        (FILE.replace("MORNING,F2", "<b>**MORNING**</b>,F2"), "looks like MORNING"),
        (FILE.replace("LUNCH,,", "LUNCH,F1,"), "buy trade F1 is in group MORNING too"),
    ):
        assert cause in text_of(upload(client, wrong))
        assert not Group.objects.exists()
    upload(client, FILE[: FILE.index("LUNCH")])
    assert "Group MORNING is left out" in text_of(upload(client, f"{FILE}Total,,,3,100,"), "//body")
    assert lots_held() == {"1001/A": 1, "1001/B": 3, "1001/C": 1, "1001/H1": 2}
    before = everything_stored()["Move"]
    assert "has been made already" in text_of(upload(client, f"{FILE}\n"))
    assert everything_stored()["Move"] == before


def test_the_api_allocates_and_every_form_of_the_statement_shows_price_and_residual(office):
    office.fill()
    client, api = client_of(office.user), Api(office.user)

    def post(path, **body):
        return api.send(f"average-prices/{path}", body).json()

    asked = {"trade_ids": ["F1", "F2", "F3"], "parts": [{"to_account": "A", "quantity": 4}]}
    (group,) = post("", **asked)["groups"]
    assert (group["price"], group["status"]) == ("1355.40", "partly_allocated")
    (group,) = post(f"{group['id']}/allocate/", parts=[{"to_account": "B"}])["groups"]
    assert group["holdings"] == [
        {"member": "1001", "account": "A", "quantity": 4, "residual": "10.97"},
        {"member": "1001", "account": "B", "quantity": 3, "residual": "8.23"},
    ]
    assert api.get("average-prices/").json()["results"] == [group]
    office.close()

    path = f"/statements/1001/{FRI}/"
    shown = text_of(client.get(path), "//*[@id='averages']")
    assert f"1001 A {group['name']} {GOLD} Buy 4 1,355.40" in shown
    assert "10.97 USD 10.97" in shown
    rows = csv.DictReader(io.StringIO(client.get(f"{path}csv/").getvalue().decode("utf-8-sig")))
    wanted = ("account", "lots", "average_price", "residual_usd")
    assert sorted(tuple(map(r.get, wanted)) for r in rows if r["record"] == "average") == [
        ("A", "4", "1355.40", "10.97"),
        ("B", "3", "1355.40", "8.23"),
        ("H1", "0", "1355.40", "-19.20"),
    ]
    pages = PdfReader(io.BytesIO(client.get(f"{path}pdf/").getvalue())).pages
    assert "1,355.40" in "".join(page.extract_text() for page in pages)
    listed = api.get(f"{path[1:]}average-prices/").json()["results"]
    assert {each["account"]: each["residual"] for each in listed}["B"] == "8.23"
