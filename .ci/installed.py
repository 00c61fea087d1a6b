"""Checks an installed Novate against the checkout, and browses its demo as each kind of user.

Run it with the installation's Python. It reads the logins that `up --demo` prints.
"""

import sys
import tomllib
from http.cookiejar import CookieJar
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

from lxml import html

USERS = ("OPS", "RISK", "3001_SA", "1001_SA")


def check_files(checkout: Path) -> None:
    site = Path(find_spec("novate").origin).parents[1]
    if not site.is_relative_to(sys.prefix):
        sys.exit(f"Novate was imported from {site}, not from the virtualenv.")
    project = tomllib.loads((checkout / "pyproject.toml").read_text())
    places = {name: name for name in project["tool"]["importlinter"]["root_packages"]}
    places |= {"templates": "novate/templates", "static": "novate/static"}
    for source, place in places.items():
        for file in (checkout / source).rglob("*"):
            is_wanted = file.is_file() and file.suffix != ".pyc"
            if is_wanted and not (site / place / file.relative_to(checkout / source)).is_file():
                sys.exit(f"The installation lacks {file.relative_to(checkout)}.")


def browse(address: str, user: str, password: str) -> None:
    """Opens every page of the menu and all that they load. An error status raises."""
    browser = build_opener(ProxyHandler({}), HTTPCookieProcessor(CookieJar()))
    (token,) = html.parse(browser.open(f"{address}/login/")).xpath("//input[@type='hidden'][1]")
    form = {token.name: token.value, "username": user, "password": password}
    home = html.parse(browser.open(f"{address}/login/", urlencode(form).encode()))
    pages = {
        link: html.parse(browser.open(address + link)) for link in home.xpath("//nav//li//@href")
    }
    if not pages:
        sys.exit(f"{user} could not log in.")
    if user == "OPS" and not pages["/products/"].xpath("//td[normalize-space() = 'DG']"):
        sys.exit("The catalogue was not installed.")
    files = {file for page in pages.values() for file in page.xpath("//@src | //link/@href")}
    for file in files:
        browser.open(address + file).read()
    print(f"{user} opened {len(pages)} pages and {len(files)} static files.")


def main(checkout: str, address: str) -> None:
    check_files(Path(checkout))
    password = next(line.split()[1] for line in sys.stdin if line.split()[:1] == ["OPS"])
    for user in USERS:
        browse(address, user, password)


if __name__ == "__main__":
    main(*sys.argv[1:])
