"""Answers a request that a full disk stopped, in words that say so."""

import logging
from http import HTTPStatus

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from core.disk import lack_of_room

MESSAGE = "A disk of the server is full, so this was not done. Tell the clearing house."

logger = logging.getLogger(__name__)


class FullDisk(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not (cause := lack_of_room(error)):
            return None
        logger.error("There is no room to write: %s", cause)
        status = HTTPStatus.INSUFFICIENT_STORAGE
        if request.path.startswith("/api/"):
            body = {"code": "disk_full", "message": MESSAGE, "causes": []}
            return JsonResponse(body, status=status)
        return render(request, "507.html", {"message": MESSAGE}, status=status)
