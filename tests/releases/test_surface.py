"""The checkout offers all that each release did. docs/releases.md says what to do if not."""

import pytest

from tests.releases.surface import api, comparing, interfaces, python, records

each_release = pytest.mark.parametrize("release", records.releases())


def assert_none(breaks, release):
    if lines := "".join(f"\n  {each}" for each in breaks):
        pytest.fail(f"This breaks programs written for release {release}:{lines}", pytrace=False)


def test_the_first_release_is_on_the_list():
    assert "3e7aaec" in records.releases()


@each_release
def test_names_and_arguments_are_kept(release):
    assert_none(python.breaks(records.read(release, "python"), records.PACKAGES), release)


@each_release
@pytest.mark.parametrize("read", [interfaces.commands, interfaces.loads, interfaces.routes])
def test_an_interface_is_kept(release, read):
    assert_none(comparing.breaks(records.read(release, read.__name__), read()), release)


@each_release
def test_report_columns_are_kept(release, book):
    assert_none(comparing.breaks(records.read(release, "reports"), interfaces.reports()), release)


@each_release
def test_api_fields_are_kept(release, db):
    current = api.operations(api.schema())
    assert_none(comparing.breaks(records.read(release, "api"), current), release)
