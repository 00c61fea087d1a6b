"""Compares two readings of an area, each {heading: {item: [word, ...]}}.

Headings, items and words may be added but never lost. Three kinds of word are special:

- a demand, such as `required`, may be lost but never added;
- `=x` is one of a closed list of values, and the whole list may be given up;
- `or x` says that the item also goes by the name x.
"""

REQUIRED, NEVER_EMPTY = "required", "never empty"
DEMANDS = (REQUIRED, NEVER_EMPTY)


def choices(values):
    return sorted(f"={value}" for value in values or ())


def under_each_name(names, words):
    return {name: [*words, *(f"or {each}" for each in names if each != name)] for name in names}


def breaks(released, current):
    for heading, items in released.items():
        if heading in current:
            yield from (f"{heading}: {change}" for change in _changes(items, current[heading]))
        else:
            yield f"{heading} is gone"


def _changes(released, current):
    for item, was in released.items():
        if item not in current:
            yield f"{item} is gone"
            continue
        now = current[item]
        takes_any = not any(word.startswith("=") for word in now)
        for word in was:
            if word in now or word in DEMANDS or word.startswith("or "):
                continue
            if not word.startswith("="):
                yield f"{item} is no longer {word}"
            elif not takes_any:
                yield f"{item} has lost the value {word[1:]!r}"
        yield from (f"{item} is now {word}" for word in DEMANDS if word in now and word not in was)
    for item, now in current.items():
        if item not in released and REQUIRED in now and _binds_old_callers(item, now, released):
            yield f"{item} is new and required"


def _binds_old_callers(item, words, released):
    """Not if it is an old item's new name, or a part of something that they never send."""
    whole = item.rpartition(".")[0].rstrip("[]")
    is_renamed = any(f"or {old}" in words for old in released)
    return not is_renamed and (not whole or whole in released)
