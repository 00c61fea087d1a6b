from django.apps import AppConfig


class ClearingConfig(AppConfig):
    name = "clearing"

    def ready(self) -> None:
        from accounts import closing
        from clearing.flat import lots_still_held

        closing.register(lots_still_held)
