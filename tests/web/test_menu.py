import pytest

from novate.web.navigation import menu_for


@pytest.mark.parametrize(
    ("path", "label"),
    [
        ("/uploads/", "Uploads"),
        ("/loads/", "Uploads"),
        ("/loads/7/", "Uploads"),
        ("/clearer-changes/new/", "Accounts"),
        ("/category-changes/", "Accounts"),
    ],
)
def test_a_page_marks_the_entry_that_leads_to_it(house, path, label):
    sections = menu_for(house.user("CLEARING"), path).values()
    assert [entry.label for each in sections for entry in each if entry.is_current] == [label]
