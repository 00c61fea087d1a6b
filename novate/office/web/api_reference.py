from core.web.pages import Page


class ApiReferencePage(Page):
    permission = None
    title = "API reference"
    lead = "To try a route, choose Authorize and give the word Token, a space and your token."
    template_name = "office/api_reference.html"
