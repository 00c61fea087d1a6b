"""Reads the parameters and fields of each operation from the OpenAPI schema, for `comparing`."""

import re

from drf_spectacular.generators import SchemaGenerator

from tests.releases.surface.comparing import REQUIRED, choices


def schema():
    return SchemaGenerator().get_schema(public=True)


def operations(document):
    found = {"any error": {}}
    for path, methods in sorted(document["paths"].items()):
        for method, operation in methods.items():
            items = dict(_parameters(document, path, operation))
            for media, body in operation.get("requestBody", {}).get("content", {}).items():
                items[f"request as {media}"] = []
                items |= _fields(document, body["schema"], "request ", is_sent=True)
            for status, response in operation["responses"].items():
                is_error = int(status) >= 400
                answers = found["any error"] if is_error else items
                if not is_error:
                    items[f"status {status}"] = []
                for media, body in response.get("content", {}).items():
                    answers[f"response as {media}"] = []
                    answers |= _fields(document, body["schema"], "response ", is_sent=False)
            found[f"{method.upper()} {re.sub(r'{.*?}', '{}', path)}"] = items
    return found


def _parameters(document, path, operation):
    """They travel as text, so their types are not held."""
    in_path = re.findall(r"{(.*?)}", path)
    for each in operation.get("parameters", ()):
        place, name = each["in"], each["name"]
        forms = list(_forms(document, each["schema"]))
        forms += [item for form in forms for item in _forms(document, form.get("items", {}))]
        if place != "path":
            yield f"{place} {name}", [REQUIRED] * each.get("required", False) + _values(forms)
        elif values := _values(forms):
            yield f"path {in_path.index(name) + 1}", values


def _fields(document, node, prefix, *, is_sent, within=()):
    """The fields inside a node, at any depth, named like `parts[].lots`."""
    for form in _forms(document, node):
        if any(form is outer for outer in within):
            continue
        inner = {"is_sent": is_sent, "within": (*within, form)}
        for key, mark in (("items", "[]"), ("additionalProperties", "{}")):
            if isinstance(element := form.get(key), dict):
                name = prefix.removesuffix(".") + mark
                if words := _words(document, element, is_sent):
                    yield name, words
                yield from _fields(document, element, f"{name}.", **inner)
        for name, field in form.get("properties", {}).items():
            is_required = is_sent and name in form.get("required", ())
            yield prefix + name, [REQUIRED] * is_required + _words(document, field, is_sent)
            yield from _fields(document, field, f"{prefix}{name}.", **inner)


def _words(document, node, is_sent):
    forms = list(_forms(document, node))
    types = sorted({form["type"] for form in forms if "type" in form})
    takes_null = is_sent and any(form.get("nullable") for form in forms)
    return types + ["nullable"] * takes_null + _values(forms)


def _values(forms):
    return choices({value for form in forms for value in form.get("enum", ())} - {None})


def _forms(document, node):
    """The node, and all that it refers to or is made of."""
    if "$ref" in node:
        node = document["components"]["schemas"][node["$ref"].rpartition("/")[2]]
    yield node
    for key in ("allOf", "oneOf", "anyOf"):
        for part in node.get(key, ()):
            yield from _forms(document, part)
