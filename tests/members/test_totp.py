from django.test import Client

from tests.clients import Api
from tests.fixtures import PASSWORD, everything_stored
from tests.members.acting import (
    NEW_PASSWORD,
    code_of,
    is_in,
    refusal,
    set_up_totp,
    shown_secrets,
    try_login,
    use_link,
)
from tests.web.reading import error_beside, text


def half_way(user, **fields):
    client = Client()
    assert try_login(user, client=client, **fields).url == "/login/code/"
    return client


def enter(client, code):
    return client.post("/login/code/", {"code": code})


def works(secret):
    return (
        Client().get("/api/v1/me/", headers={"Authorization": f"Token {secret}"}).status_code == 200
    )


def test_each_code_logs_in_once_and_a_password_alone_never(ops):
    elsewhere = Client()
    elsewhere.force_login(ops.user)
    refused = ops.post("/me/totp/", {"password": PASSWORD, "code": "x"})
    assert "not the code" in error_beside(refused, "code")
    key, recovery = set_up_totp(ops)
    assert (is_in(ops), is_in(elsewhere), len(set(recovery))) == (True, False, 10)
    stored = repr(everything_stored())
    assert not any(code in stored or code.replace("-", "") in stored for code in recovery)

    for code in (code_of(key, 1), recovery[0].lower()):
        first, second = half_way(ops.user, next="/run/"), half_way(ops.user)
        assert not is_in(first)
        assert enter(first, code).url == "/run/"
        assert "has been used" in error_beside(enter(second, code), "code")
        assert (is_in(first), is_in(second)) == (True, False)

    renewed = shown_secrets(ops.post("/me/totp/codes/", {"password": PASSWORD}))
    assert enter(half_way(ops.user), recovery[1]).status_code == 400
    assert enter(half_way(ops.user), renewed[1]).url == "/"
    assert enter(Client(), renewed[2]).url == "/login/"
    ops.post("/me/totp/remove/", {"password": PASSWORD})
    assert try_login(ops.user).url == "/"


def test_the_right_password_does_not_buy_more_guesses_at_the_code(ops):
    _, recovery = set_up_totp(ops)
    for _ in range(5):
        client = half_way(ops.user)
        enter(client, "wrong")
    assert "Too many failed attempts" in text(enter(client, recovery[0]))
    assert not is_in(client)


def test_a_role_makes_it_compulsory_and_no_token_gets_round_it(house, login, settings):
    admin, trader = login("SA", "1001"), login("TU", "1001")
    new_token = {"name": "Reports", "days": 5, "password": PASSWORD}
    (early,) = shown_secrets(admin.post("/me/tokens/new/", new_token))
    assert works(early)

    settings.NOVATE_TOTP_ROLES = {"MA"}
    assert is_in(trader)
    assert {admin.get(url).url for url in ("/", "/users/")} == {"/me/totp/"}
    assert admin.post("/me/tokens/new/", new_token).url == "/me/totp/"
    assert not works(early)
    by_operator = house.command("token", admin.user.code).strip()
    program = Client(headers={"Authorization": f"Token {by_operator}"})

    def mint(**more):
        return program.post("/api/v1/me/tokens/", new_token | more, "application/json")

    assert refusal(mint()) == (422, "totp_needed")
    key, _ = set_up_totp(admin)
    assert not works(early)
    assert works(*shown_secrets(admin.post("/me/tokens/new/", new_token)))
    assert refusal(mint()) == (422, "totp_needed")
    assert refusal(mint(code="wrong")) == (422, "bad_totp")
    assert works(mint(code=code_of(key, 1)).json()["secret"])
    assert "Your role needs" in text(admin.post("/me/totp/remove/", {"password": PASSWORD}))


def test_a_reset_keeps_the_authenticator_unless_it_is_said_to_be_lost(house, login):
    trader, admin = login("TU", "1001"), Api(house.user("MA", "1001"))
    _, recovery = set_up_totp(trader)
    overtaken = half_way(trader.user)
    for is_lost, next_page in ((False, "/login/code/"), (True, "/")):
        link = admin.send(f"users/{trader.user}/password-link/", {"removes_totp": is_lost})
        use_link(link.json()["url"])
        assert enter(overtaken, recovery[0]).url == "/login/"
        assert try_login(trader.user, NEW_PASSWORD).url == next_page
