from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from core.web.pages import Page
from novate.search.finding import MOST_CHARACTERS, MOST_OF_A_KIND, search


class SearchForm(forms.Form):
    q = forms.CharField(max_length=MOST_CHARACTERS, required=False)


class SearchPage(Page):
    """Goes straight to the one thing that has the very code. The bar asks for suggestions."""

    permission = None
    title = "Search"
    lead = f"Up to {MOST_OF_A_KIND} of each kind, among those that you can see."
    template_name = "search/results.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        form = SearchForm(request.GET)
        text = form.cleaned_data["q"] if form.is_valid() else ""
        hits = search(text, self.user)
        context = self.get_context_data(hits=hits, search_text=text, errors=form.errors.get("q"))
        if "HX-Request" in request.headers:
            return render(request, "search/_suggestions.html", context)
        if len(exact := [hit for hit in hits if hit.is_exact]) == 1:
            return redirect(exact[0].path)
        return self.render_to_response(context)
