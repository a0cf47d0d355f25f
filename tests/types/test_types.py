import inspect
import math
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.released.surface import public_names
from tests.types import right

HERE = Path(__file__).parent


@pytest.mark.slow
def test_mypy_passes_right_programs_and_catches_each_mistake(tmp_path):
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent"]
    command += [f"--cache-dir={tmp_path}", HERE / "right.py", HERE / "mistakes.py"]
    done = subprocess.run(command, cwd=HERE.parents[1], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_right_program_runs():
    assert all(map(math.isfinite, [*right.main(), *right.without_casts([0, 1, 6, 8])]))


def test_no_public_signature_or_field_is_a_bare_any():
    bare = []
    for name in public_names():
        thing = pkgutil.resolve_name(name)
        thing = getattr(thing, "fget", None) or getattr(thing, "func", thing)
        if inspect.isfunction(thing) or inspect.isclass(thing):
            annotations = inspect.get_annotations(thing).values()
            bare += [name for a in annotations if re.fullmatch(r"(typing\.)?Any", str(a))]
    assert bare == []
