from django.apps import AppConfig


class NovateConfig(AppConfig):
    name = "novate"

    def ready(self) -> None:
        from matching import restrictions
        from matching.interventions.restricted import restricted_members

        restrictions.register(restricted_members)
