import argparse
import shutil
import signal
import sys
import tempfile
import time
from pathlib import Path

from drills import deployment, faults
from drills.checks import Failed

DRILLS = {"faults": faults.run, "deployment": deployment.run}


def main() -> None:
    parser = argparse.ArgumentParser(prog="bin/drill", description="Rehearse in a new folder.")
    parser.add_argument("name", choices=DRILLS)
    parser.add_argument("--seed", type=int, default=1, help="of the orders; default: %(default)s")
    options = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    folder, started = Path(tempfile.mkdtemp(prefix="novate-drill-")), time.monotonic()
    try:
        DRILLS[options.name](folder, options.seed)
    except (Failed, KeyboardInterrupt) as error:
        cause = str(error) or "Interrupted."
        sys.exit(f"FAILED with seed {options.seed}: {cause}\nThe data and logs are in {folder}")
    shutil.rmtree(folder)
    print(f"\nPassed in {time.monotonic() - started:.0f} s.")


if __name__ == "__main__":
    main()
