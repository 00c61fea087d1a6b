"""Sends valid input to write routes, one user at a time, and watches the database.

The addresses, their users and the API's bodies are those of tests/access/routes/. A page is sent
its own form, filled in with the body of the API's route of the same address, name or service.
`inputs.py` gives what cannot be found that way.
"""

import json
from copy import deepcopy
from dataclasses import dataclass
from functools import cache, cached_property
from urllib.parse import urlsplit

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import URLResolver, get_resolver, resolve

from approvals.controls import Control, is_on, states
from approvals.models import PENDING, Request
from core.controlled import DECLARED
from tests.access.cast import STAFF, USERS
from tests.access.test_routes import clients_of, undone
from tests.clients import Api
from tests.controls import exemptions
from tests.controls.exemptions import is_among
from tests.controls.inputs import INPUTS, Send
from tests.controls.money import HARMLESS, Watch
from tests.web.reading import find, texts

_ERRORS = "//main//*[@class='errorlist' or @role='alert']"
EVERY_ROLE = "one with every staff role"
_ALL_STAFF_ROLES = " ".join(USERS[who][0] for who in sorted(STAFF))


def write_routes(patterns=None, start=""):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        route = start + str(each.pattern)
        if isinstance(each, URLResolver):
            yield from write_routes(each.url_patterns, route)
        elif _writes(each.callback):
            yield route


def _writes(view):
    methods = ("post", "put", "patch", "delete")
    return any(hasattr(getattr(view, "view_class", None), method) for method in methods)


@dataclass(frozen=True)
class Case:
    route: str
    url: str
    admitted: set
    values: dict
    send: Send

    @property
    def name(self):
        return f"{self.route} {self.values.get('action', '')}".strip()

    @property
    def is_api(self):
        return self.route.startswith("api/")


def cases_in(rows):
    matched = [(row, resolve(urlsplit(row.url).path)) for row in rows]
    bodies = [(row, match) for row, match in matched if row.body is not None]
    for row, match in matched:
        is_write = row.body is not None if row.is_api else _writes(match.func)
        if not is_write or is_among(match.route, exemptions.NOT_WALKED):
            continue
        body = row.body if row.is_api else _body_like(row, match, bodies)
        given = INPUTS.get(match.route, INPUTS.get(match.route.removeprefix("api/v1/"), {}))
        for send in given if isinstance(given, list) else [given]:
            send = send if isinstance(send, Send) else Send(send)
            yield Case(match.route, row.url, row.admitted, body | send.values, send)


def _body_like(page, match, bodies):
    def service(of):
        return getattr(of.func.view_class, "controlled", None)

    for is_alike in (
        lambda row, _: row.url == f"/api/v1{urlsplit(page.url).path}",
        lambda _, other: service(match) and service(other) is service(match),
        lambda _, other: other.url_name == match.url_name,
    ):
        for row, other in bodies:
            if is_alike(row, other):
                return row.body
    return {}


class Walk:
    def __init__(self, house, login):
        self.house = house
        self.clients = {who: clients_of(who, login) for who in USERS}
        alone = login(_ALL_STAFF_ROLES)
        self.clients[EVERY_ROLE] = alone, Api(alone.user)
        self.second = Api(house.user(_ALL_STAFF_ROLES))
        self.page = cache(lambda client, url: client.get(url))

    def faults(self, cases):
        """A line for each thing that is wrong."""
        found, tried, done = [], {}, set()
        untouched = Watch()
        for case in cases:
            with undone():
                if case.send.first:
                    case.send.first(self.house, case)
                watch = Watch() if case.send.first else untouched.again()
                for who in (*sorted(case.admitted), EVERY_ROLE):
                    with undone():
                        attempt = Attempt(self, case, who, watch)
                        found += [f"{case.url} as {who}: {each}" for each in attempt.faults()]
                    # Staff and members take different paths, so each must get through.
                    side = case.name, attempt.is_staff
                    if attempt.did_it:
                        done.add(side)
                    elif attempt.was_let_in:
                        tried[side] = f"{case.url} {case.values} as {who}: {attempt.complaint}"
                tried.setdefault((case.name, None), f"{case.url} {case.values}: nobody got through")
        done |= {(name, None) for name, _ in done}
        return found + [f"not shown to work: {why}" for k, why in tried.items() if k not in done]


class Attempt:
    def __init__(self, walk, case, who, watch):
        self.walk, self.case, self.watch = walk, case, watch
        self.pages, self.api = walk.clients[who]
        self.is_staff = self.api.user.member_id is None
        self.earlier = set(Request.objects.values_list("pk", flat=True))
        cookies = deepcopy(self.pages.cookies)  # A new session would be undone with the rest.
        self.response = self._send()
        self.pages.cookies = cookies
        self.changed = watch.changed()

    @property
    def was_let_in(self):
        return self.response.status_code not in (403, 404)

    @property
    def did_it(self):
        return self.response.status_code < 400 and bool(self.changed or self.case.send.only_reads)

    @property
    def complaint(self):
        if self.case.is_api or self.response.status_code == 302:
            return f"{self.response.status_code} {self.response.content[:300]}"
        return find(self.response, "//main//*[@class='errorlist']/@id") + texts(
            self.response, _ERRORS
        )

    @cached_property
    def lodged(self):
        return list(Request.objects.filter(status__in=PENDING).exclude(pk__in=self.earlier))

    def faults(self):
        exempt = exemptions.ANYBODY | ({} if self.is_staff else exemptions.MEMBERS)
        if not self.changed or is_among(self.case.name, exempt):
            return
        for request in self.lodged:
            for step in ("accept", "approve"):
                self.api.send(f"requests/{request.pk}/{step}/", {"account": "H1"})
        if moved := self.watch.money_moved() if self.lodged else self.changed - HARMLESS:
            yield f"one person changed {', '.join(sorted(moved))}"
        elif not is_on(Control.SECOND_PERSON):
            yield "one person turned the control off"
        else:
            for request in self.lodged:
                if request.kind in DECLARED:
                    yield from self._faults_of_approval(request)

    def _faults_of_approval(self, request):
        response = self.response
        if self.case.is_api and (response.status_code, response.json()["id"]) != (202, request.pk):
            yield f"it answered {response.status_code}, and not 202 with the request"
        shown = self.walk.second.get(f"requests/{request.pk}/").json()
        if not (shown["summary"] and shown["outlook"]["effect"]):
            yield f"the approver is not shown what it does: {shown['outlook']}"
        controls = states()
        answer = self.walk.second.send(f"requests/{request.pk}/approve/")
        if answer.status_code != 200:
            yield f"approval was refused: {answer.content[:300]}"
        elif not self.watch.money_moved() and states() == controls:
            yield "approval carried nothing out"

    def _send(self):
        case = self.case
        if case.is_api:
            return self.api.post(case.url, json.dumps(case.values), "application/json")
        page = self.pages.get(case.url) if case.send.first else self.walk.page(self.pages, case.url)
        if page.status_code != 200:
            return page
        values = {}
        for form in find(page, "//main//form[@method='post']"):
            values |= {name: value for name, value in form.form_values() if value.strip()}
        typed = case.send.typed(values) if case.send.typed else {}
        values |= {name: _as_typed(value) for name, value in (case.values | typed).items()}
        answer = self.pages.post(case.url, {n: v for n, v in values.items() if v is not None})
        return self._confirm(answer) if case.send.confirms and answer.status_code == 200 else answer

    def _confirm(self, preview):
        button = find(preview, "//main//form//button[contains(@class, 'primary')]")[-1]
        (form,) = button.xpath("ancestor::form")
        pressed = {button.get("name"): button.get("value", "")} if button.get("name") else {}
        return self.pages.post(form.action or self.case.url, dict(form.form_values()) | pressed)


def _as_typed(value):
    return SimpleUploadedFile("sent.txt", value) if isinstance(value, bytes) else value
