"""Lists what a tree offers to programs, a line each.

To record a release, run this in its checkout and keep the output as `offered-N.txt`:

    python manage.py shell -v0 -c "import runpy; runpy.run_path('offered.py', run_name='__main__')"
"""

import ast
import inspect
import re
from functools import reduce
from importlib import import_module
from pathlib import Path

from django.core import management
from django.urls import URLResolver, get_resolver

APPS = ("config", "core", "series", "contracts", "indexation", "freight", "lending")
_DEFINITIONS = ast.FunctionDef | ast.ClassDef


def _names_in(tree):
    for node in tree.body:
        if isinstance(node, _DEFINITIONS):
            yield node.name
        if isinstance(node, ast.ClassDef):
            inner = (one.name for one in node.body if isinstance(one, ast.FunctionDef))
            yield from (f"{node.name}.{name}" for name in inner)
        if isinstance(node, ast.Assign) and getattr(node.targets[0], "id", "") == "__all__":
            yield from ast.literal_eval(node.value)
        if isinstance(node, ast.AnnAssign) and "Registry" in ast.unparse(node.annotation):
            yield node.target.id


def resolve(module, name):
    return reduce(getattr, name.split("."), import_module(module))


def arguments(thing):
    """In order: `a` is needed, `a=` optional, and `*a` given by name only."""
    try:
        found = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return []
    return [
        "*" * (one.kind is one.KEYWORD_ONLY) + one.name + "=" * (one.default is not one.empty)
        for one in found
        if one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD)
    ]


def python_names():
    for path in sorted(path for app in APPS for path in Path(app).rglob("*.py")):
        if "migrations" in path.parts:
            continue
        module = ".".join(path.with_suffix("").parts).removesuffix(".__init__")
        yield f"module {module}"
        for name in dict.fromkeys(_names_in(ast.parse(path.read_text(encoding="utf-8")))):
            if not any(part.startswith("_") for part in name.split(".")):
                yield " ".join(["name", module, name, *arguments(resolve(module, name))])


def routes(patterns=None, prefix="/"):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        text = prefix + re.sub(r"\(\?P<\w+>[^)]*\)|<[^>]+>", "ID", str(pattern.pattern)).strip("^$")
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns, text)
        else:
            yield f"route {text}"


def flags():
    for name, app in sorted(management.get_commands().items()):
        if app.split(".")[0] in APPS:
            parser = management.load_command_class(app, name).create_parser("ratebook", name)
            for action in parser._actions:
                yield from (f"flag {name} {flag}" for flag in action.option_strings)


if __name__ == "__main__":
    print(*python_names(), *sorted(set(routes())), *flags(), sep="\n")  # noqa: T201
