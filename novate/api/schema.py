"""The OpenAPI schema, as YAML or JSON."""

from typing import Any, ClassVar

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from drf_spectacular.views import SpectacularAPIView
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request


class _ByFormat(DefaultContentNegotiation):
    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        """`?format=` wins over `Accept`."""
        if wanted := request.query_params.get("format"):
            offered = self.filter_renderers(renderers, wanted)
            accepted = self.get_accept_list(request)
            renderer = next((each for each in offered if each.media_type in accepted), offered[0])
            return renderer, renderer.media_type
        return super().select_renderer(request, renderers, format_suffix)


class SchemaView(SpectacularAPIView):
    content_negotiation_class = _ByFormat
    # Anybody may ask, and making it takes seconds.
    _made: ClassVar[dict[str, bytes]] = {}

    @extend_schema(exclude=True)
    def get(self, request: Request, *args: Any, **kwargs: Any) -> HttpResponse:
        renderer = request.accepted_renderer
        if renderer.format not in self._made:
            schema = self.generator_class().get_schema(request=None, public=True)
            self._made[renderer.format] = renderer.render(schema, renderer.media_type, {})
        charset = f"; charset={renderer.charset}" if renderer.charset else ""
        return HttpResponse(
            self._made[renderer.format],
            content_type=renderer.media_type + charset,
            headers={"Content-Disposition": f'inline; filename="Novate.{renderer.format}"'},
        )
