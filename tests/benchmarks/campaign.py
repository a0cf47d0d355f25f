"""detect and verify against independent judges: python -m tests.benchmarks.campaign TIER

The short tier has up to 9 points, and is judged by enumeration. The long one has 500 to 8,000, and
counts the problems on which each route of the search ran.
"""

import argparse
import sys
from collections import Counter

from tests.oracle import hostile, hostile_long

TIERS = {
    "short": (lambda seed: [hostile.trial(seed)], 200_000),
    "long": (hostile_long.trial, 2_000),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tier", choices=TIERS)
    parser.add_argument("--count", type=int, help="how many problems")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    arguments = parser.parse_args()
    trial, usual_count = TIERS[arguments.tier]
    count, outcomes = arguments.count or usual_count, Counter()
    for seed in range(arguments.first, arguments.first + count):
        try:
            outcomes.update(trial(seed))
        except Exception as error:
            outcomes["WRONG"] += 1
            print(f"seed {seed}: {error!r}", flush=True)
    print(f"{count:,} problems: {dict(outcomes.most_common())}")
    sys.exit(1 if outcomes["WRONG"] else 0)
