"""detect and verify against an exact judge: python -m tests.benchmarks.campaign [COUNT [FIRST]]"""

import sys
from collections import Counter

from tests.oracle.hostile import trial

if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 200_000
    first = int(sys.argv[2]) if len(sys.argv) > 2 else 0
    outcomes = Counter()
    for seed in range(first, first + count):
        try:
            outcomes[trial(seed)] += 1
        except Exception as error:
            outcomes["WRONG"] += 1
            print(f"seed {seed}: {error!r}", flush=True)
    print(f"{count:,} problems: {dict(outcomes)}")
    sys.exit(1 if outcomes["WRONG"] else 0)
