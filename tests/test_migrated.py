import pytest

from tests.migrated import digest_of

FILES = {
    "app/migrations/0001_initial.py": "import app.words\n",
    "app/words.py": "",
    "app/views.py": "",
    "requirements.txt": "",
}


def digest_with(checkout, files):
    for name, text in files.items():
        (checkout / name).parent.mkdir(parents=True, exist_ok=True)
        (checkout / name).write_text(text)
    return digest_of(checkout, [checkout / "app"])


@pytest.mark.parametrize(
    ("changed", "is_kept"),
    [
        ("app/migrations/0001_initial.py", False),
        ("app/migrations/0002_new.py", False),
        ("app/words.py", False),
        ("requirements.txt", False),
        ("app/views.py", True),
    ],
)
def test_the_database_is_migrated_anew_when_what_shapes_it_changes(tmp_path, changed, is_kept):
    before = digest_with(tmp_path / "one", FILES)
    after = digest_with(tmp_path / "other", FILES | {changed: "import app.words  # Changed."})
    assert (after == before) == is_kept
