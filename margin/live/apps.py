from django.apps import AppConfig


class LiveConfig(AppConfig):
    name = "margin.live"

    def ready(self) -> None:
        from clearing.moves.headroom import register_headroom_check
        from margin.collateral.requirements import register_reader
        from margin.live.headroom import check_moves
        from margin.live.reading import live_requirements

        register_reader(live_requirements)
        register_headroom_check(check_moves)
