"""Orders over REST, one by one and in batches, beside the first release's one by one.

    python -m benchmarks.rest_orders [--rounds 5] [--orders 200]

This process is the client. The two products take turns, and each figure is its median round's.
"""

import argparse
import sys
from collections import Counter
from statistics import median

from benchmarks.processors import measuring
from benchmarks.released import side_by_side
from benchmarks.rest_client import Trader, running

BATCH, BATCHES_A_ROUND, WARM_UP = 100, 10, 40
OLD, SINGLY, BATCHED = "first release, one by one", "one by one", f"in batches of {BATCH}"
TARGETS = {SINGLY: 2, BATCHED: 20}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--orders", type=int, default=200, help="one by one, in each round")
    options = parser.parse_args()
    with side_by_side() as (released, today):
        old, new = (
            Trader(product, facts := product.open_market(), facts["api_users"])
            for product in (released, today)
        )
        ways = {
            OLD: (released, old.send_one, options.orders, 1),
            SINGLY: (today, new.send_one, options.orders, 1),
            BATCHED: (today, lambda: new.send_batch(BATCH), BATCHES_A_ROUND, BATCH),
        }
        rates: dict[str, list[float]] = {name: [] for name in ways}
        processor = {name: Counter[str]() for name in ways}
        with running(released) as old_port, running(today) as new_port:
            for trader, port in ((old, old_port), (new, new_port)):
                trader.connect(port)
                for _ in range(WARM_UP):
                    trader.send_one()
            for _ in range(options.rounds):
                for name, (product, send, requests, size) in ways.items():
                    (old if product is released else new).reconnect()
                    with measuring(product.home) as used:
                        for _ in range(requests):
                            send()
                    rates[name].append(requests * size / used.pop("wall"))
                    processor[name] += used
    if not (old.traded and new.traded):
        sys.exit("No order traded.")
    ratios = {name: median(its) / median(rates[OLD]) for name, its in rates.items()}
    for name, (_, _, requests, size) in ways.items():
        target = f", target {TARGETS[name]}x" if name in TARGETS else ""
        print(f"{name}: {median(rates[name]):,.0f} orders a second, {ratios[name]:.1f}x{target}")
        each = 1000 / (options.rounds * requests * size)
        shares = (f"{who} {seconds * each:.2f}" for who, seconds in processor[name].most_common())
        print(f"  processor's ms an order: {', '.join(shares)}")
    if missed := [name for name, target in TARGETS.items() if ratios[name] < target]:
        sys.exit(f"Missed: {', '.join(missed)}.")


if __name__ == "__main__":
    main()
