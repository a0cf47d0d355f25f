"""Types as the source writes them. Evaluated, an alias such as SeriesLike would fill ten lines."""

import ast
import inspect
import pkgutil
import sys
import textwrap
from functools import cached_property

from sphinx.application import Sphinx
from sphinx.pycode import ModuleAnalyzer


def of_signature(
    app: Sphinx, kind: str, name: str, thing: object, options: object, shown: object, result: object
) -> tuple[str, str] | None:
    """The arguments and the result. None leaves a dataclass as it is: its fields have the types."""
    is_class = inspect.isclass(thing)
    definition = _definition(thing.__init__ if is_class else thing)
    if definition is None or kind == "property":
        return None
    arguments = definition.args
    arguments.args = [each for each in arguments.args if each.arg not in ("self", "cls")]
    return f"({ast.unparse(arguments)})", "" if is_class else ast.unparse(definition.returns)


def of_attribute(dotted: str) -> str:
    """The type of a field or a property, or "" if it has none."""
    path, _, name = dotted.rpartition(".")
    owner = pkgutil.resolve_name(path)
    thing = inspect.getattr_static(owner, name, None)
    if isinstance(thing, property | cached_property):
        return ast.unparse(_definition(getattr(thing, "fget", None) or thing.func).returns)
    for base in owner.__mro__:
        if name in inspect.get_annotations(base):
            analyzer = ModuleAnalyzer.for_module(base.__module__)
            analyzer.analyze()
            return analyzer.annotations[base.__name__, name]
    return ""


def of_variable(path: str, name: str) -> tuple[str, bool, str]:
    """A module's variable, wherever it is defined: its value, if it is an alias, its docstring."""
    thing = getattr(sys.modules[path], name)
    for module_name, module in list(sys.modules.items()):
        if module_name.startswith("kcp_ref") and vars(module).get(name) is thing:
            statements = ast.parse(inspect.getsource(module)).body
            for statement, following in zip(statements, [*statements[1:], None], strict=True):
                if _assigns(statement, name):
                    is_alias = "TypeAlias" in ast.unparse(statement).partition("=")[0]
                    docstring = ast.get_docstring(ast.Module([following], [])) or ""
                    return ast.unparse(statement.value), is_alias, docstring
    raise LookupError(f"no module of the package assigns {path}.{name}")


def _assigns(statement: ast.stmt, name: str) -> bool:
    if isinstance(statement, ast.AnnAssign):
        return ast.unparse(statement.target) == name
    return isinstance(statement, ast.Assign) and ast.unparse(statement.targets[0]) == name


def _definition(function: object) -> ast.FunctionDef | None:
    """None for what has no source of ours, such as a dataclass's ``__init__``."""
    if not inspect.isroutine(function) or not getattr(function, "__module__", "").startswith("kcp"):
        return None
    try:
        return ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]
    except OSError:
        return None
