"""An import-linter contract: no subpackage imports a private module or name of another."""

import ast
from pathlib import Path

from importlinter import Contract, ContractCheck, output

ROOT = Path(__file__).parents[1]


class PrivateNames(Contract):
    def check(self, graph, verbose):
        breaches = [
            f"{path.relative_to(ROOT)} imports {name}"
            for path in sorted(ROOT.glob("kcp_ref/**/*.py"))
            for name in private_imports(path.relative_to(ROOT), path.read_text("utf-8"))
        ]
        return ContractCheck(kept=not breaches, metadata={"breaches": breaches})

    def render_broken_contract(self, check):
        for breach in check.metadata["breaches"]:
            output.print_error(breach)


def private_imports(path, source):
    """What the module at ``path`` imports, with an underscore, from outside its own subpackage."""
    for node in ast.walk(ast.parse(source)):
        if not isinstance(node, ast.Import | ast.ImportFrom):
            continue
        for alias in node.names:
            name = alias.name if isinstance(node, ast.Import) else f"{node.module}.{alias.name}"
            package, *parts = name.split(".")
            is_private = any(p.startswith("_") and not p.endswith("__") for p in parts)
            if package == "kcp_ref" and is_private and _owner(parts[0]) != _owner(path.parts[1]):
                yield name


def _owner(name):
    """Each subpackage and each plain module stands alone. The rest are the package's own."""
    return "kcp_ref" if name.startswith("_") else name.removesuffix(".py")
