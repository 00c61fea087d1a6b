import os
import secrets
import subprocess
import sys

from novate.home import ASSETS


def check(home, **variables):
    environment = {"PATH": os.environ["PATH"], "NOVATE_HOME": str(home), **variables}
    command = [sys.executable, "manage.py", "check", "--deploy", "--tag=security"]
    return subprocess.run(
        [*command, "--fail-level=WARNING"],
        cwd=ASSETS,
        env=environment,
        capture_output=True,
        text=True,
    )


def test_behind_tls_the_deployment_checks_find_nothing(tmp_path):
    done = check(tmp_path, NOVATE_BEHIND_TLS="yes", SECRET_KEY=secrets.token_urlsafe(50))
    assert (done.returncode, done.stderr) == (0, "")


def test_a_misspelt_role_does_not_quietly_leave_totp_optional(tmp_path):
    done = check(tmp_path, NOVATE_TOTP_ROLES="ma, clearnig")
    assert (done.returncode, "not CLEARNIG" in done.stderr) == (1, True)
