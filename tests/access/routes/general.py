from tests.access.cast import EVERYONE, Route


def routes(book):
    return [
        *(Route(url, EVERYONE) for url in ("/", "/password/", "/api/v1/me/")),
        *(
            Route(url, EVERYONE, is_public=True)
            for url in ("/login/", "/logout/", "/healthz", "/api/schema/")
        ),
    ]
