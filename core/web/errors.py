from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render


class NotFound(Http404):
    """A 404 whose sentence is meant for the user."""


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    cause = str(exception) if isinstance(exception, NotFound) else ""
    return render(request, "404.html", {"cause": cause}, status=404)
