"""The files in deploy/. `bin/drill deployment` runs them."""

import secrets

from django.core.management import get_commands, load_command_class

from drills import units


def test_the_example_settings_pass_every_deployment_check(home):
    ours = {"SECRET_KEY": secrets.token_urlsafe(50), "NOVATE_HOME": str(home.path)}
    done = home.run("check", "--deploy", "--fail-level=INFO", env=units.example_settings() | ours)
    assert (done.returncode, done.stderr) == (0, "")
    assert "no issues" in done.stdout


def test_each_unit_runs_a_service_with_options_that_it_takes():
    for unit in ("web@8000", "worker", "beat", "matcher", "risk", "fix"):
        words = units.command_of(units.DEPLOY, f"novate-{unit}", units.example_settings())
        _, name, *options = words
        command = load_command_class(get_commands()[name], name)
        command.create_parser("novate", name).parse_args(options)
        assert command.is_service
