"""Whether a settled day's rows are still those that were sealed."""

from collections.abc import Iterator
from datetime import date

from contracts.models import SettledReference
from settlement.models import Seal
from settlement.seals.parts import PARTS, digests


def broken_seals(day: date) -> Iterator[str]:
    seals = {seal.part: seal for seal in Seal.objects.filter(day=day, part__in=PARTS)}
    if not seals and SettledReference.objects.filter(day=day, is_from_upgrade=False).exists():
        yield f"{day}: its seals are missing"
    for name, now in sorted(digests(day, list(seals)).items()):
        seal = seals[name]
        if now != (seal.rows, seal.digest):
            counts = "" if now.rows == seal.rows else f": {seal.rows:,} row(s), now {now.rows:,}"
            yield f"{day}: the seal on its {PARTS[name].succeeds or name} is broken{counts}"
