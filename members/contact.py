from django.core.validators import RegexValidator

MOST_PHONE_CHARACTERS = 30

phone_number = RegexValidator(
    r"^\+?[0-9(][0-9 ().-]{4,}[0-9]\Z", "Write it with its country code, like +971 4 555 0100."
)
