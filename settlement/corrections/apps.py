from django.apps import AppConfig


class CorrectionsConfig(AppConfig):
    name = "settlement.corrections"

    def ready(self) -> None:
        from margin.live.adjustments import SOURCES
        from settlement.corrections.at_risk import SOURCE

        SOURCES.append(SOURCE)
