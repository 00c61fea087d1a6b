from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import TYPE_CHECKING

from django.apps import AppConfig

if TYPE_CHECKING:
    from clearing.models import Move
    from clearing.moves.headroom import Breach
    from margin.collateral.requirements import Requirements


class LiveConfig(AppConfig):
    name = "margin.live"

    def ready(self) -> None:
        from clearing.moves.headroom import register_headroom_check
        from margin.collateral.requirements import register_reader

        register_reader(_requirements)
        register_headroom_check(_breaches)


# Each imports when it is first asked, so that a command which never asks starts quickly.
def _requirements(now: datetime) -> Requirements:
    from margin.live.reading import live_requirements

    return live_requirements(now)


def _breaches(moves: Sequence[Move], now: datetime) -> Iterator[Breach]:
    from margin.live.headroom import check_moves

    return check_moves(moves, now)
