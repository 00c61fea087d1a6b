from collections.abc import Callable
from http import HTTPStatus

from django.http import HttpRequest, HttpResponseBase
from django.utils.cache import add_never_cache_headers
from django_htmx.http import HttpResponseClientRedirect

Handler = Callable[[HttpRequest], HttpResponseBase]

CONTENT_SECURITY_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)


def private_pages(get_response: Handler) -> Handler:
    """A page loads nothing from elsewhere, and no cache keeps it after its user logs out."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", CONTENT_SECURITY_POLICY)
        add_never_cache_headers(response)
        return response

    return middleware


def whole_page_on_failure(get_response: Handler) -> Handler:
    """htmx would swallow an error, or put the login page inside a table."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        is_partial = request.method == "GET" and "HX-Request" in request.headers
        if is_partial and response.status_code >= HTTPStatus.MULTIPLE_CHOICES:
            return HttpResponseClientRedirect(request.build_absolute_uri())
        return response

    return middleware


def is_background(request: HttpRequest) -> bool:
    """Whether a page sent this by itself, so that it is no sign of anybody at the screen.

    htmx does not mark a poll, so a GET of its is one unless a link, a field or the filters sent it.
    """
    headers = request.headers
    if headers.get("X-Background") == "1":
        return True
    is_by_hand = (
        "HX-Boosted" in headers
        or "HX-Trigger-Name" in headers
        or headers.get("HX-Trigger") == "filters"
    )
    return request.method == "GET" and "HX-Request" in headers and not is_by_hand
