"""Lets root run PostgreSQL, which refuses to be root.

As a script, this becomes `nobody` and runs its arguments. It keeps the one capability that passes
root's private folders, so no folder has to be opened up. An ordinary container grants all it needs.
"""

import ctypes
import os
import pwd
import sys
from pathlib import Path

# initdb insists on a user with a name, and this one exists everywhere.
USER = "nobody"

# From linux/prctl.h, linux/securebits.h and linux/capability.h.
PR_SET_SECUREBITS = 28
PR_SET_NO_NEW_PRIVS = 38
PR_CAP_AMBIENT = 47
PR_CAP_AMBIENT_RAISE = 2
SECBIT_NO_SETUID_FIXUP = 1 << 2
CAP_DAC_OVERRIDE = 1
CAPABILITY_VERSION_3 = 0x20080522


def command_prefix() -> list[str]:
    return [sys.executable, "-I", "-S", __file__] if os.geteuid() == 0 else []


def hand_over(folder: Path) -> None:
    """PostgreSQL must own its data, which after root has copied a home it does not."""
    if os.geteuid() != 0:
        return
    user = pwd.getpwnam(USER)
    if folder.stat().st_uid != user.pw_uid:
        # The folder comes last, as its owner is the sign that all is done.
        for path in [*folder.rglob("*"), folder]:
            os.lchown(path, user.pw_uid, user.pw_gid)


def _call(function: str, *arguments: object) -> None:
    if getattr(ctypes.CDLL(None, use_errno=True), function)(*arguments) != 0:
        raise OSError(f"{function}: {os.strerror(ctypes.get_errno())}")


def _prctl(option: int, first: int, second: int = 0) -> None:
    _call("prctl", option, *map(ctypes.c_ulong, (first, second, 0, 0)))


def _leave_root() -> None:
    user = pwd.getpwnam(USER)
    # Keeps capabilities across setuid, and makes access(2) honour them.
    _prctl(PR_SET_SECUREBITS, SECBIT_NO_SETUID_FIXUP)
    os.setgroups([])
    os.setgid(user.pw_gid)
    os.setuid(user.pw_uid)
    header = (ctypes.c_uint32 * 2)(CAPABILITY_VERSION_3, 0)
    effective = permitted = inheritable = 1 << CAP_DAC_OVERRIDE
    _call("capset", header, (ctypes.c_uint32 * 6)(effective, permitted, inheritable))
    _prctl(PR_CAP_AMBIENT, PR_CAP_AMBIENT_RAISE, CAP_DAC_OVERRIDE)
    _prctl(PR_SET_NO_NEW_PRIVS, 1)


if __name__ == "__main__":
    try:
        _leave_root()
    except (OSError, AttributeError) as error:  # AttributeError: only Linux has prctl.
        sys.exit(
            f"PostgreSQL cannot run as root, and this system does not let it run as {USER} "
            f"({error}). Run Novate as an ordinary user, or set DATABASE_URL."
        )
    os.execv(sys.argv[1], sys.argv[1:])
