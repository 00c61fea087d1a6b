from django.apps import AppConfig


class CorrectionsConfig(AppConfig):
    name = "settlement.corrections"
