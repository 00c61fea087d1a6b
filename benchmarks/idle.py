"""How much of a processor `up` uses while nobody does anything, beside the first release.

python -m benchmarks.idle [--seconds 30]
"""

import argparse
import time
from contextlib import ExitStack

from benchmarks.processors import measuring
from benchmarks.released import side_by_side
from benchmarks.rest_client import free_port

SETTLING_SECONDS = 20


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=30)
    seconds = parser.parse_args().seconds
    with side_by_side() as products, ExitStack() as running:
        for product in products:
            product.open_market()
            up = product.serving("up", f"--port={free_port()}", NOVATE_FIX_PORT="0")
            running.enter_context(up).wait_for("Ctrl-C")
        time.sleep(SETTLING_SECONDS)
        with measuring(products[0].home) as old, measuring(products[1].home) as new:
            time.sleep(seconds)
    for product, used in zip(products, (old, new), strict=True):
        wall = used.pop("wall")
        print(f"{product.name}: {used.total() / wall:.1%} of one processor")
        print(f"  {', '.join(f'{who} {its / wall:.1%}' for who, its in used.most_common())}")
    print(f"This checkout uses {new.total() / old.total():.2f}x as much.")


if __name__ == "__main__":
    main()
