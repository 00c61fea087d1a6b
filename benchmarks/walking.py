"""Finds a user's lists by following the menu, so that a new one is measured without being named."""

from django.test import Client
from lxml import html

# The menu, a page's tabs, and where a panel of the home page leads.
_NAVIGATION = "//nav//a/@href"
_PANEL_LINKS = "//main/section/header/a/@href"


def pages_offered(client: Client) -> list[str]:
    found = _links(client, "/", f"{_NAVIGATION} | {_PANEL_LINKS}")
    for path in list(found):
        found += _links(client, path, _NAVIGATION)
    return list(dict.fromkeys(found))


def _links(client: Client, path: str, where: str) -> list[str]:
    links = html.fromstring(client.get(path).content).xpath(where)
    return [str(link) for link in links if link.startswith("/") and "?" not in link]
