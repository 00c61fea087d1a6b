from tests.access.cast import EVERYONE, STAFF, Route


def routes(book):
    return [
        *(Route(url, STAFF) for url in ("/health/", "/health/worker/", "/api/v1/health/")),
        # No user's login or token opens the metrics, which have a token of their own.
        *(Route(url, EVERYONE, is_public=True) for url in ("/healthz", "/healthz/web", "/metrics")),
    ]
