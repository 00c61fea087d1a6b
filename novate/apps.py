from django.apps import AppConfig


class NovateConfig(AppConfig):
    name = "novate"

    def ready(self) -> None:
        from novate.wiring import wire

        wire()
