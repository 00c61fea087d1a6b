"""The processes that `up` runs."""

import os
import sys

from django.conf import settings
from django.db import connection

from matching import fix
from novate.address import Address
from novate.supervisor import Child


def children(address: Address) -> list[Child]:
    modules = {
        "web": ["novate", "web", f"--host={address.ip}", f"--port={address.port}"],
        "worker": ["novate", "worker"],
        "beat": ["novate", "beat"],
        "matcher": ["novate", "matcher"],
        "risk": ["novate", "risk_worker"],
    }
    if fix.is_installed():
        modules[fix.COMPONENT] = ["novate", "fix"]
    if _has_simulated_traders():
        modules["simulator"] = ["novate", "simulate", "--rate=2", "--wait", "--leave-orders"]
    environment = {
        **{name: value for name, value in os.environ.items() if not name.startswith("CELERY_")},
        "NOVATE_HOME": str(settings.NOVATE_HOME.path),
        "ALLOWED_HOSTS": ",".join(address.allowed_hosts()),
    }
    return [
        Child(name, [sys.executable, "-m", *module], environment, is_optional=name == fix.COMPONENT)
        for name, module in modules.items()
    ]


def _has_simulated_traders() -> bool:
    """The home decides, as it does for the market's clock, so no slip trades in a real one."""
    from matching.simulator.session import USER_SUFFIX
    from members.models import User

    try:
        if not User.objects.filter(code__endswith=USER_SUFFIX).exists():
            return False
        from novate.demo import is_demo_home  # It loads pandas.

        return is_demo_home()
    finally:
        connection.close()
