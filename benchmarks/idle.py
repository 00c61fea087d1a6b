"""How much of a processor `up` uses while its market is open and nobody does anything.

python -m benchmarks.idle [--seconds 30]
"""

import argparse
import socket
import sys
import time

from benchmarks.processors import measuring
from benchmarks.released import alone

SETTLING_SECONDS = 20
MOST_PERCENT = 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=30)
    seconds = parser.parse_args().seconds
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    with alone() as product:
        product.open_market()
        with product.serving("up", f"--port={port}", NOVATE_FIX_PORT="0") as up:
            up.wait_for("Ctrl-C")
            time.sleep(SETTLING_SECONDS)
            with measuring(product.home) as used:
                time.sleep(seconds)
    wall = used.pop("wall")
    for name, its in used.most_common():
        print(f"{name}: {its / wall:.1%}")
    print(f"In all: {used.total() / wall:.1%} of one processor, target {MOST_PERCENT}%")
    if used.total() / wall > MOST_PERCENT / 100:
        sys.exit("Missed.")


if __name__ == "__main__":
    main()
