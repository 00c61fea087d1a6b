import argparse
import shutil
import signal
import sys
import tempfile
import time
from pathlib import Path

from drills import deployment, failover, faults, random_faults, recovery
from drills.checks import Failed

DRILLS = {
    "faults": faults.run,
    "deployment": deployment.run,
    "failover": failover.run,
    "recovery": recovery.run,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="bin/drill", description="Rehearse in a new folder.")
    parser.add_argument("name", choices=DRILLS)
    parser.add_argument(
        "--seed", type=int, default=1, help="of the orders and faults; default: %(default)s"
    )
    parser.add_argument("--random", type=int, metavar="N", help="with faults: N random ones")
    options = parser.parse_args()
    if options.random is not None and (options.name != "faults" or options.random < 1):
        parser.error("--random goes with `faults`, and must be at least 1")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    folder, started = Path(tempfile.mkdtemp(prefix="novate-drill-")), time.monotonic()
    try:
        if options.random:
            random_faults.run(folder, options.seed, options.random)
        else:
            DRILLS[options.name](folder, options.seed)
    except (Failed, KeyboardInterrupt) as error:
        cause = str(error) or "Interrupted."
        sys.exit(f"FAILED with seed {options.seed}: {cause}\nThe data and logs are in {folder}")
    shutil.rmtree(folder)
    print(f"\nPassed in {time.monotonic() - started:.0f} s.")


if __name__ == "__main__":
    main()
