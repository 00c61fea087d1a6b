from accounts.models import Account


def test_a_code_is_text_and_unique_only_within_its_member(house):
    rows = ("1001,007,A,house", "1001,7,B,Segregated", "5001,007,C,Non segregated")
    house.load("accounts", *rows)
    found = Account.objects.filter(code__endswith="7").order_by("name")
    assert [(str(account), account.category) for account in found] == [
        ("1001/007", "house"),
        ("1001/7", "segregated"),
        ("5001/007", "non-segregated"),
    ]


def test_an_account_can_be_renamed_but_keeps_its_category(house):
    house.load("accounts", "1001,h1,Head office,house")
    assert Account.objects.get(member__code="1001", code="H1").name == "Head office"
    refusal = house.refusal("accounts", "1001,H1,Head office,segregated")
    assert "column category: 1001/H1 is a house account" in refusal


def test_a_file_cannot_give_one_account_two_ways(house):
    refusal = house.refusal("accounts", "1001,X,A,house", "1001,X,A,segregated")
    assert "line 3, column category: line 2 gives another value" in refusal


def test_a_deposit_cannot_be_restated(house):
    house.load("collateral", "2016-07-11,3001,house,USD,1000")
    assert "was loaded as 1000" in house.refusal("collateral", "2016-07-11,3001,house,usd,2000")
