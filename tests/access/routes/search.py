from tests.access.cast import EVERYONE, Route


def routes(book):
    return [Route(f"{root}search/?q=Test", EVERYONE) for root in ("/", "/api/v1/")]
