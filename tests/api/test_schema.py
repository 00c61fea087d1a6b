"""The OpenAPI schema, and schemathesis against every operation in it.

The table of routes seeds the book and gives each operation a real address and a good body, so that
generated input gets past the first check. SCHEMA_EXAMPLES=200 makes it look for longer.
"""

import io
import os
import re
import sys
from contextlib import contextmanager, suppress
from random import Random
from unittest import SkipTest
from urllib.parse import urlsplit

import schemathesis
from django.core import signals
from django.core.handlers.wsgi import WSGIHandler
from django.core.management import call_command
from django.db import close_old_connections
from django.urls import resolve
from drf_spectacular.generators import SchemaGenerator
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from hypothesis.errors import Unsatisfiable
from schemathesis import GenerationMode
from schemathesis.errors import FailureGroup
from schemathesis.specs.openapi.checks import response_schema_conformance

from accounts.api.accounts import PkaSerializer
from tests.access.cast import USERS
from tests.access.test_routes import AREAS, routes_of, undone
from tests.clients import Api

EXAMPLES = int(os.environ.get("SCHEMA_EXAMPLES", "12"))
STAFF = ("CLEARING MARKET RISK AUDITOR", "")
MEMBERS = ("tm super admin", "cm super admin", "other tm super admin")


def test_the_schema_is_valid_and_generates_without_warnings(db):
    call_command("spectacular", validate=True, fail_on_warn=True, stdout=io.StringIO())


def test_a_choice_among_words_is_described_as_text(db):
    paths = SchemaGenerator().get_schema(public=True)["paths"]
    (side,) = (p for p in paths["/api/v1/trades/"]["get"]["parameters"] if p["name"] == "side")
    assert side["schema"] == {"type": "string", "enum": ["buy", "sell"]}


@contextmanager
def errors_raised():
    """Also keeps the test's connection open, as Django's own test client does."""
    errors = []

    def note(**_):
        errors.append(repr(sys.exception()))

    ends = (signals.request_started, signals.request_finished)
    signals.got_request_exception.connect(note)
    for signal in ends:
        signal.disconnect(close_old_connections)
    try:
        yield errors
    finally:
        signals.got_request_exception.disconnect(note)
        for signal in ends:
            signal.connect(close_old_connections)


def operation_of(route, schema):
    """The operation, and the values of its path."""
    match = resolve(urlsplit(route.url).path)
    values = list(match.kwargs.values())
    shape = re.sub(r"<.*?>", "{}", f"/{match.route}")
    (path,) = (each for each in schema if re.sub(r"\{.*?\}", "{}", each) == shape)
    names = re.findall(r"\{(.*?)\}", path)
    operation = schema[path]["GET" if route.body is None else "POST"]
    return operation, dict(zip(names, map(str, values), strict=True))


def mixed(good, generated, random):
    """The good body, with some of its values taken from the generated one."""
    if isinstance(good, dict) and isinstance(generated, dict):
        shared = {k: mixed(good[k], generated[k], random) for k in good if k in generated}
        return {k: v for k, v in generated.items() if random.random() < 0.5} | good | shared
    if isinstance(good, list) and isinstance(generated, list) and good and generated:
        return [mixed(good[0], generated[0], random), *good[1:]]
    return generated if random.random() < 0.3 else good


def cases_of(operation, route, real_path):
    cases = []

    @seed(operation.label)
    @settings(
        max_examples=EXAMPLES,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(st.data())
    def collect(mode, data):
        cases.append(data.draw(operation.as_strategy(mode)))

    for mode in GenerationMode:
        # An operation that takes no input has no wrong input.
        with suppress(Unsatisfiable, SkipTest):
            collect(mode)
    random = Random(operation.label)
    for case in cases:
        if random.random() < 0.75:
            case.path_parameters = real_path
        if route.body and random.random() < 0.5:
            case.body = mixed(route.body, case.body, random)
    return {repr(sent_in(case)): case for case in cases}.values()


def sent_in(case):
    return case.path_parameters, case.query, case.headers, case.body


def is_server_error(response):
    """No matching worker runs here, so an order is refused with 503 and a code that says why."""
    if response.status_code == 503:
        return "code" not in response.json()
    return response.status_code >= 500


def departures_from_schema(case, response):
    """The check of releases reads the API's fields from the schema, so it has to be true."""
    try:
        case.validate_response(response, checks=[response_schema_conformance])
    except FailureGroup as group:
        return [each.message.partition("\n\nSchema")[0][:300] for each in group.exceptions]
    return []


def answers_to(cases, tokens):
    for who, token in tokens.items():
        statuses = []
        for case in cases:
            with undone():
                response = case.call(headers={"Authorization": f"Token {token}"})
            yield who, case, response
            statuses.append(response.status_code)
            if statuses == [403] * 3:  # The route is not for this user.
                break


def test_schemathesis_finds_no_fault_as_staff_or_as_a_member(book):
    tokens = {who: Api(book.user(*USERS[who])).secret for who in MEMBERS}
    tokens["staff"] = Api(book.user(*STAFF)).secret
    tried, succeeded, failures = set(), set(), {}
    with errors_raised() as errors:
        schema = schemathesis.openapi.from_wsgi("/api/schema/?format=json", WSGIHandler())
        # Or half of the wrong input would be a wrong token, and get no further.
        schema.config.generation.update(with_security_parameters=False)
        for area in AREAS:
            with undone():
                for route in (route for route in routes_of(area, book) if route.is_api):
                    operation, real_path = operation_of(route, schema)
                    if operation.label in tried:
                        continue
                    tried.add(operation.label)
                    member = next((who for who in MEMBERS if who in route.admitted), MEMBERS[0])
                    callers = {who: tokens[who] for who in ("staff", member)}
                    cases = cases_of(operation, route, real_path)
                    for who, case, response in answers_to(cases, callers):
                        if is_server_error(response):
                            faults = errors[-1:] or [f"status {response.status_code}"]
                        else:
                            faults = departures_from_schema(case, response)
                        for fault in faults:
                            failures[f"{operation.label}: {fault}"] = who, sent_in(case)
                        if response.status_code < 300:
                            succeeded.add(operation.label)
    assert not failures, "\n".join(f"{fault} {sent}" for fault, sent in failures.items())
    assert tried == {each.ok().label for each in schema.get_all_operations()}
    # Otherwise all could be failing at the door, as with a wrong token.
    assert len(succeeded) > len(tried) / 2


def test_a_response_that_departs_from_the_schema_is_noticed(api, monkeypatch):
    monkeypatch.setattr(PkaSerializer, "to_representation", lambda self, account: {})
    with errors_raised():
        schema = schemathesis.openapi.from_wsgi("/api/schema/?format=json", WSGIHandler())
        case = schema["/api/v1/accounts/"]["GET"].Case()
        ((_, _, response),) = answers_to([case], {"staff": api(*STAFF).secret})
    assert "is a required property" in departures_from_schema(case, response)[0]
