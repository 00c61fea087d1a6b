from accounts.models import USE_ACCOUNT, Account, Grant
from clearing.moves.lines import TradeLine
from tests.clearing.moves.desk import Desk
from tests.clients import Api
from tests.web.reading import find, text, texts


def found(client, words, kind):
    """The bar and the API must agree."""
    suggested = client.get("/search/", {"q": words}, headers={"HX-Request": "true"})
    hits = Api(client.user).get("search/", {"q": words}).json()["results"]
    assert texts(suggested, "//strong") == [hit["label"] for hit in hits]
    return [hit["label"] for hit in hits if hit["kind"] == kind]


def test_search_finds_each_kind_and_only_what_the_user_may_see(book, login):
    desk = Desk(book)
    book.load("users", "ALI,Test Ali,1001,TU")
    desk.trade("X1", 2, "1355.00")
    (request,) = desk.ask(TradeLine(trade_id="X1", to_member="50002", to_account="H1")).requests
    users = (("AUDITOR", ""), ("CRU", "3001"), ("MA", "1001"), ("TULA", "1001"), ("SA", "5001"))
    staff, clearer, admin, trader, other = clients = [login(*user) for user in users]
    granted = Account.objects.get(member__code="1001", code="H1")
    Grant.objects.assign_perm(USE_ACCOUNT, trader.user, granted)

    for kind, words, label, finders in (
        ("trade", "x1", "X1", [staff, clearer, trader]),
        ("request", f"r{request.pk}", str(request), [staff, clearer]),
        ("account", "1001/h1", "1001/H1", [staff, clearer, admin, trader]),
        ("account", "1001/h2", "1001/H2", [staff, clearer, admin]),
        ("user", "test ali", "ALI", [staff, admin]),
        ("member", "trader b", "5001", [staff, other]),
    ):
        for client in clients:
            assert found(client, words, kind) == ([label] if client in finders else []), words
    assert found(clearer, "h2", "account") == ["1001/H2", "50002/H2"]
    assert found(staff, "%", "account") == found(staff, "R" + "9" * 30, "request") == []


def test_one_exact_match_opens_and_several_are_listed(book, ops):
    assert ops.get("/search/?q=+g2+").url == "/trades/G2/"
    links = find(ops.get("/search/?q=H1"), "//*[@id='hits']//@href")
    assert [ops.get(link).status_code for link in links] == [200] * 3
    for code in ("1001", ops.user.code):
        assert code in text(ops.get(ops.get("/search/", {"q": code}).url))
    assert "Null characters" in text(ops.get("/search/?q=%00"))
    assert Api(ops.user).get("search/").json()["causes"][0]["field"] == "q"
