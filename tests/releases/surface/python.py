"""Public names and their arguments, as {module: {name: "value", "class" or a signature}}.

griffe says what a module defines and judges two signatures. Whether a name is still there is
asked of Python itself, so a name that moved counts just when its old import works.
"""

import inspect
import logging
from enum import Enum
from functools import cache, reduce
from importlib import import_module
from pathlib import Path
from typing import TypeVar

import griffe
from celery.local import Proxy
from django.views import View

VALUE, CLASS = "value", "class"


def offered(root, packages):
    modules = sorted(module for package in packages for module in _modules(root, package))
    return {
        module: {name: _shape(module, name, packages) for name in _names(module, packages)}
        for module in modules
    }


def breaks(released, packages):
    for module, names in released.items():
        try:
            import_module(module)
        except ImportError as error:
            yield f"{module} cannot be imported: {error}"
            continue
        for name, was in names.items():
            try:
                now = _shape(module, name, packages)
            except AttributeError:
                yield f"{module}.{name} is gone"
            else:
                yield from (f"{module}.{name}: {change}" for change in _changes(name, was, now))


def _changes(name, was, now):
    if was == now:
        return
    if was == VALUE:
        if "." in name and now != CLASS:
            yield "was a value, and is now a method"
    elif now == VALUE:
        yield "can no longer be called"
    elif CLASS not in (was, now):
        old, new = (griffe.visit("m", Path("m.py"), f"def f{each}: ...") for each in (was, now))
        for breakage in griffe.find_breaking_changes(old, new):
            parameter = breakage.old_value or breakage.new_value
            yield f"{breakage.kind.value.lower()}: {parameter.name}"


def _modules(root, package):
    for file in (root / package).rglob("*.py"):
        parts = file.relative_to(root).with_suffix("").parts
        parts = parts[:-1] if parts[-1] == "__init__" else parts
        if "migrations" not in parts and all(map(_is_public, parts)):
            yield ".".join(parts)


def _names(module_name, packages):
    module = import_module(module_name)
    source = _source(module)
    for name, value in sorted(vars(module).items()):
        if not _is_public(name) or isinstance(value, logging.Logger | TypeVar):
            continue
        if name in getattr(module, "__all__", ()) and name in source.imports:
            yield name
        elif name not in source.imports and not inspect.ismodule(value):
            yield name
            if inspect.isclass(value) and value.__module__ == module_name:
                yield from (f"{name}.{member}" for member in _members(value, packages))


def _members(cls, packages):
    """Not what overrides a library's own, such as `get_queryset`: only the library calls that."""
    ours = [base for base in cls.__mro__ if _is_ours(base, packages)]
    theirs = {name for base in cls.__mro__ if base not in ours for name in dir(base)}
    own = _declared(cls) | set(getattr(cls, "__members__", ()))
    inherited = {name for base in ours[1:] for name in _declared(base)}
    # Likewise, what a view overrides, such as its `title`, is only a setting for its base.
    names = own - inherited if issubclass(cls, View) else own | inherited
    for name in sorted(filter(_is_public, names - theirs - {"Meta"})):
        yield name
        inner = vars(cls).get(name)
        if inspect.isclass(inner) and inner.__qualname__ == f"{cls.__qualname__}.{name}":
            yield from (f"{name}.{member}" for member in _members(inner, packages))


def _shape(module, name, packages):
    """Raises AttributeError if there is no such name."""
    *owners, member = name.split(".")
    found = reduce(getattr, owners, import_module(module))
    if not owners:
        return _shape_of(getattr(found, member), packages)
    bases = [base for base in getattr(found, "__mro__", ()) if _is_ours(base, packages)]
    try:
        stored = inspect.getattr_static(found, member)
    except AttributeError:
        # Set on each instance, or gathered up by a metaclass, as a form's fields are.
        if any(member in _declared(base) for base in bases):
            return VALUE
        raise
    if isinstance(stored, staticmethod | classmethod):
        return _shape_of(getattr(found, member), packages)
    if _is_function(stored):
        return _signature(stored, skip=1)
    return CLASS if inspect.isclass(stored) else VALUE


def _shape_of(value, packages):
    if isinstance(value, Proxy):  # A task.
        return _signature(value.run)
    if not inspect.isclass(value):
        return _signature(value) if _is_function(value) else VALUE
    maker = next(base for base in value.__mro__ if {"__init__", "__new__"} & set(vars(base)))
    is_ours = maker is object or _is_ours(maker, packages)
    return _signature(value) if is_ours and not issubclass(value, Enum) else CLASS


def _is_function(value):
    if not callable(value):
        return False
    value = inspect.unwrap(value)
    return inspect.isfunction(value) or inspect.ismethod(value)


def _signature(function, skip=0):
    """Without types, and with `...` for every default."""
    parameters = [
        each.replace(annotation=each.empty, default=each.empty if _is_needed(each) else ...)
        for place, each in enumerate(inspect.signature(function).parameters.values())
        if place >= skip or each.kind is each.VAR_POSITIONAL
    ]
    return str(inspect.Signature(parameters)).replace("=Ellipsis", "=...")


def _is_needed(parameter):
    return parameter.default is parameter.empty


def _declared(cls):
    """What the class's body and its `__init__` assign or annotate."""
    try:
        return set(_source(import_module(cls.__module__))[cls.__qualname__].members)
    except KeyError:  # Made by a function.
        return set()


@cache
def _source(module):
    file = Path(module.__file__)
    return griffe.visit(module.__name__, file, file.read_text(encoding="utf-8"))


def _is_ours(cls, packages):
    return cls.__module__.partition(".")[0] in packages


def _is_public(name):
    return not name.startswith("_")
