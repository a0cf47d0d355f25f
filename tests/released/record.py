"""Record a release: python -m tests.released.record COMMIT, with that commit installed.

It writes a folder beside this file, which test_released.py holds every later version to. A folder
is never written again.
"""

import json
import pickle
import sys

import kcp_ref as kcp
from tests.released import surface

if __name__ == "__main__":
    folder = surface.HERE / sys.argv[1]
    folder.mkdir()

    def write(name, record):
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in record.items())
        (folder / name).write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")

    write("names.json", {name: surface.describe(name) for name in surface.public_names()})
    write("flags.json", {command: surface.flags(command) for command in surface.COMMANDS})
    write("calls.json", {call: surface.outcome(call) for call in surface.lines_of("calls.txt")})
    detections = [surface.evaluate(call) for call in surface.lines_of("pickled.txt")]
    (folder / "detections.pickle").write_bytes(pickle.dumps(detections))
    evidence = [surface.evidence(found) for found in detections]
    write("detections.json", {"detections": surface.plain(detections), "evidence": evidence})
    kernels = ["spectrum", "precomputed", "gaussian", "polynomial"]
    vectors = kcp.oracle.vectors(families=["each_kernel"], kernels=kernels)
    write("vectors.json", vectors | {"cases": vectors["cases"][::4]})
    for name in kcp.experiments.NAMES:
        result = kcp.experiments.run(name, quick=True, repetitions=2)
        _, picture = result.save(folder / "experiments")
        picture.unlink()
