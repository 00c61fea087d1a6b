"""Reads the commands, the kinds of file, the reports and the routes, for `comparing`."""

import re

from django.core.management import BaseCommand, get_commands, load_command_class
from django.urls import URLResolver, get_resolver
from django.views.generic.edit import ProcessFormView

from contracts.days import settled_through
from novate.loads import KINDS, loader_for
from settlement.reports import REPORTS
from tests.releases.surface.comparing import NEVER_EMPTY, REQUIRED, choices, under_each_name
from tests.releases.surface.records import PACKAGES


def commands():
    return {
        name: _arguments(load_command_class(app, name).create_parser("novate", name))
        for name, app in sorted(get_commands().items())
        if app.partition(".")[0] in PACKAGES
    }


def _arguments(parser):
    djangos_own = BaseCommand().create_parser("", "")._option_string_actions
    found, place = {}, 0
    for action in parser._actions:
        names = [flag for flag in action.option_strings if flag not in djangos_own]
        words = [REQUIRED] * action.required + choices(action.choices)
        if not action.option_strings:
            place += 1
            names = [f"argument {place}"]
        elif action.nargs in (0, "?"):
            words.append("given alone")
        if action.option_strings and action.nargs != 0:
            words.append("given a value")
        found |= under_each_name(names, words)
    return found


def loads():
    found = {kind: {} for kind in KINDS}
    for kind, columns in found.items():
        for column in loader_for(kind).columns:
            words = [REQUIRED] * (not column.optional) + [NEVER_EMPTY] * column.needs_value
            columns |= under_each_name([column.name, *column.aliases], words)
    return found


def reports():
    """Needs a settled day. Programs also read columns by place, so a new one goes last."""
    day = settled_through()
    return {
        name: {column: [f"column {place}"] for place, column in enumerate(report(day).columns, 1)}
        for name, report in REPORTS.items()
    }


def routes():
    found = {}
    for path, view in _views(get_resolver().url_patterns, "/"):
        # A caller never sees what a part of the address is named.
        found.setdefault(re.sub(r"<.*?>", "{}", path), set()).update(_methods(view))
    return {path: {method: [] for method in sorted(found[path])} for path in sorted(found)}


def _views(patterns, prefix):
    for each in patterns:
        if isinstance(each, URLResolver):
            yield from _views(each.url_patterns, f"{prefix}{each.pattern}")
        else:
            yield f"{prefix}{each.pattern}", each.callback


def _methods(view):
    if not hasattr(view, "view_class"):
        return ["GET"]
    cls = view.view_class
    allowed = view.view_initkwargs.get("http_method_names", cls.http_method_names)
    return [
        method.upper()
        for method in ("get", "post", "put", "patch", "delete")
        # Django gives every form a PUT.
        if method in allowed and getattr(cls, method, None) not in (None, ProcessFormView.put)
    ]
