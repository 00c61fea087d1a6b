"""Steps that the tests of users and logins share."""

from base64 import b32decode
from datetime import timedelta
from urllib.parse import urlsplit

from django.db.models import F
from django.test import Client
from django_otp.oath import totp

from members.models import Login
from tests.fixtures import PASSWORD
from tests.web.reading import texts

NEW_PASSWORD = "another long phrase"


def try_login(user, password=PASSWORD, client=None, **fields):
    return (client or Client()).post(
        "/login/", {"username": str(user), "password": password, **fields}
    )


def is_in(client):
    return client.get("/me/").status_code == 200


def shown_secrets(response):
    return texts(response, "//*[@id='secret']")[0].split()


def set_up_totp(client):
    """The app's key, and the recovery codes."""
    key = b32decode(texts(client.get("/me/totp/"), "//*[@id='key']")[0].replace(" ", ""))
    response = client.post("/me/totp/", {"password": PASSWORD, "code": code_of(key)})
    return key, shown_secrets(response)


def code_of(key, steps_ahead=0):
    return f"{totp(key, drift=steps_ahead):06}"


def use_link(url, password=NEW_PASSWORD):
    return Client().post(urlsplit(url).path, {"new_password": password, "again": password})


def let_logins_age(minutes):
    times = ("started_at", "active_at", "expires_at")
    Login.objects.update(**{name: F(name) - timedelta(minutes=minutes) for name in times})


def refusal(response):
    return response.status_code, response.json()["code"]
