"""How large a request may be, and how many a user may send."""

from io import BytesIO
from typing import IO, Any

from django.conf import settings
from redis import RedisError
from rest_framework import exceptions, parsers, throttling
from rest_framework.request import Request

from core import clock
from core.api.errors import TooLarge
from core.redis import redis_client, redis_key

MOST_JSON_BYTES = 2**20


class JsonParser(parsers.JSONParser):
    def parse(self, stream: IO[bytes], media_type: Any = None, parser_context: Any = None) -> Any:
        body = stream.read(MOST_JSON_BYTES + 1)
        if len(body) > MOST_JSON_BYTES:
            raise TooLarge(f"A JSON body can have at most {MOST_JSON_BYTES:,} bytes.")
        try:
            return super().parse(BytesIO(body), media_type, parser_context)
        except RecursionError:
            raise exceptions.ParseError("The JSON is nested too deeply.") from None


class RequestsAMinute(throttling.BaseThrottle):
    """Counted in Redis, so that all web servers share the count. Without Redis, nobody is held."""

    def allow_request(self, request: Request, view: Any) -> bool:
        minute, second = divmod(int(clock.now().timestamp()), 60)
        self._wait = 60 - second
        key = redis_key(f"requests:{request.user.pk}:{minute}")
        try:
            pipeline = redis_client().pipeline()
            pipeline.incr(key)
            pipeline.expire(key, 60)
            count, _ = pipeline.execute()
        except RedisError:
            return True
        return count <= settings.NOVATE_API_REQUESTS_A_MINUTE

    def wait(self) -> int:
        return self._wait
