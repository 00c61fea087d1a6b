from tests.access.cast import EVERYONE, Route
from tests.fixtures import PASSWORD

OWN_PAGES = ("/me/", "/me/totp/", "/me/totp/codes/", "/me/totp/remove/", "/me/tokens/new/")
PUBLIC = ("/login/", "/login/code/", "/login/link/x/", "/logout/", "/api/schema/")


def routes(book):
    own = {"password": PASSWORD}
    return [
        *(Route(url, EVERYONE) for url in ("/", "/password/", "/api/v1/me/", *OWN_PAGES)),
        Route("/api/v1/me/tokens/", EVERYONE, body=own | {"name": "A test"}),
        Route("/api/v1/me/password/", EVERYONE, body=own | {"new_password": "another long phrase"}),
        *(Route(url, EVERYONE, is_public=True) for url in PUBLIC),
    ]
