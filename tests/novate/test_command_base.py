import io

import pytest
from django.core.management import CommandError, call_command

from core import commands
from core.refusals import Refusal

REFUSAL = Refusal("bad_file", "The file has a bad row.", ["line 2: no price"])


class Refusing(commands.NovateCommand):
    def handle(self, **options):
        raise REFUSAL


class Working(commands.NovateCommand):
    def handle(self, **options):
        with self.progress() as progress:
            progress("Reading", None)
            progress("Saving [trades]", 0.5)
        self.stdout.write("result")


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_refusal_reaches_a_calling_program_as_a_command_error():
    with pytest.raises(CommandError) as error:
        call_command(Refusing())
    assert str(error.value) == str(REFUSAL)


def test_a_refusal_reaches_an_operator_as_its_text_alone(capsys):
    with pytest.raises(SystemExit) as ending:
        Refusing().run_from_argv(["novate", "refusing"])
    assert ending.value.code == 1
    assert capsys.readouterr() == ("", f"{REFUSAL}\n")


@pytest.mark.parametrize(
    ("interval", "lines"), [(0, "Reading\nSaving [trades]: 50%\n"), (3600, "")]
)
def test_progress_is_occasional_lines_in_a_log(capsys, monkeypatch, interval, lines):
    monkeypatch.setattr(commands, "SECONDS_BETWEEN_PLAIN_LINES", interval)
    call_command(Working())
    assert capsys.readouterr() == ("result\n", lines)


def test_progress_is_a_bar_on_a_terminal(capsys, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr("sys.stderr", terminal := Terminal())
    call_command(Working())
    assert "Saving [trades]" in terminal.getvalue()
    assert "━" in terminal.getvalue()
    assert capsys.readouterr().out == "result\n"
