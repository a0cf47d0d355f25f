"""A solver written against version 1 of the protocol. It answers when there is one segment."""

import json
import sys

if __name__ == "__main__":
    for line in sys.stdin:
        p = json.loads(line)
        assert p["format_version"] == 1
        assert p["kernel"] == {"name": "linear"}
        assert (p["n_segments"] is None) != (p["penalty"] is None)
        assert p["min_size"] <= len(p["x"])
        assert all(isinstance(value, float) for row in p["x"] for value in row)
        reply = {"breakpoints": [len(p["x"])]} if p["n_segments"] == 1 else {"skip": "no"}
        print(json.dumps({"id": p["id"], **reply}), flush=True)
