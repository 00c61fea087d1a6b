from django.core.validators import MaxValueValidator, MinValueValidator

from core.web.forms import LATEST_DAY, DayField
from margin.adequacy.histories import EARLIEST_DAY


class PastDayField(DayField):
    """A price history can start long before any business day."""

    default_validators = [MinValueValidator(EARLIEST_DAY), MaxValueValidator(LATEST_DAY)]
