"""Run by pytest inside a copy of a release, whose own fixtures give the reports a settled day."""

from tests.releases.surface import api, interfaces, python, records


def test_record(book):
    folder = records.CHECKOUT / "recorded"
    folder.mkdir()
    records.write(folder, "python", python.offered(records.CHECKOUT, records.PACKAGES))
    records.write(folder, "api", api.operations(api.schema()))
    for read in (interfaces.commands, interfaces.loads, interfaces.reports, interfaces.routes):
        records.write(folder, read.__name__, read())
