from playwright.sync_api import expect

from tests.clients import Api


def test_a_user_tries_a_route_with_nothing_from_another_host(visit, live_server):
    page, requested = visit("TU", "1001"), []
    page.on("request", lambda request: requested.append(request.url))
    page.get_by_role("link", name="API reference").click()
    page.get_by_role("button", name="Authorize").click()
    page.locator(".modal-ux input").fill(f"Token {Api(page.user).secret}")
    page.get_by_role("button", name="Apply credentials").click()
    page.locator(".close-modal").click()
    page.locator("#operations-tag-me").click()
    page.locator("#operations-me-me_retrieve .opblock-summary-control").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text(f'"code": "{page.user.code}"')
    assert [url for url in requested if not url.startswith(live_server.url)] == []
