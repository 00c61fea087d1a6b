from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from core.api.errors import no_such_route


class NotFound(Http404):
    """A 404 whose sentence is meant for the user."""


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith("/api/"):
        return no_such_route(request)
    cause = str(exception) if isinstance(exception, NotFound) else ""
    return render(request, "404.html", {"cause": cause}, status=404)
