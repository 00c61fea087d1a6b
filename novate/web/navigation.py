"""The menu. An entry shows to those whom its page admits."""

from dataclasses import dataclass

from django.urls import resolve, reverse

from members.models import User

# By section, each entry's label and the name of its route.
MENU = {
    "": [("Home", "home")],
    "Settlement": [
        ("Nightly run", "run"),
        ("Earlier runs", "past-runs"),
        ("Settlement prices", "prices"),
    ],
    "Clearing": [
        ("Positions", "positions"),
        ("Obligations", "obligations"),
        ("Statements", "statements"),
    ],
    "Reference": [("Products", "products")],
}


@dataclass(frozen=True)
class Entry:
    label: str
    url: str
    is_current: bool


def menu_for(user: User, path: str) -> dict[str, list[Entry]]:
    menu: dict[str, list[Entry]] = {}
    for section, entries in MENU.items():
        for label, route in entries:
            url = reverse(route)
            if resolve(url).func.view_class.is_open_to(user):  # type: ignore[attr-defined]
                is_current = path == url or (route != "home" and path.startswith(url))
                menu.setdefault(section, []).append(Entry(label, url, is_current))
    return menu
