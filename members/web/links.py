from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse


def address_of_link(request: HttpRequest, secret: str) -> str:
    """Staff may reach the pages by an address that a member's user cannot."""
    path = reverse("password-link", args=[secret])
    return request.build_absolute_uri(settings.NOVATE_PUBLIC_URL + path)
