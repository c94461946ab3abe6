"""A program written against a release keeps working. `offered-N.txt` is what release N offered."""

import ast
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
from django.apps import AppConfig, apps

from config.moved import MOVED, REGISTRATION
from core.registry import Registry
from tests.released import offered

ROOT = Path(__file__).parents[2]
LINES = [
    line
    for record in sorted(Path(__file__).parent.glob("offered-*.txt"))
    for line in record.read_text(encoding="utf-8").splitlines()
]


def recorded(kind):
    found = [line for line in LINES if line.startswith(f"{kind} ")]
    assert found
    return found


def faults(before, now):
    """Why a call that fitted the arguments `before` might not fit those `now`."""
    present = {one.strip("*="): one for one in now}
    for place, old in enumerate(before):
        name = old.strip("*=")
        if name not in present:
            yield f"{name} is gone"
        elif old.endswith("=") and not present[name].endswith("="):
            yield f"{name} is no longer optional"
        elif old[0] != "*" and (present[name][0] == "*" or now.index(present[name]) != place):
            yield f"{name} has moved"
    known = {one.strip("*=") for one in before}
    yield from (
        f"{n} is newly needed" for n, a in present.items() if n not in known and a[-1] != "="
    )


@pytest.mark.parametrize(
    ("now", "expected"),
    [
        ("a b= *c *d=", []),
        ("a b= c=", []),
        ("a b=", ["c is gone"]),
        ("a b *c", ["b is no longer optional"]),
        ("a *b= *c", ["b has moved"]),
        ("a b= *c *d", ["d is newly needed"]),
    ],
)
def test_a_changed_signature_is_noticed(now, expected):
    assert list(faults(["a", "b=", "*c"], now.split())) == expected


def test_every_released_module_and_name_takes_the_same_arguments():
    for line in recorded("module"):
        import_module(line.split()[1])
    broken = []
    for line in recorded("name"):
        _, module, name, *before = line.split()
        try:
            now = offered.arguments(offered.resolve(module, name))
        except AttributeError:
            broken.append(f"{module}:{name} is gone")
        else:
            broken += [f"{module}:{name}: {fault}" for fault in faults(before, now)]
    assert not broken, "\n".join(broken)


def test_every_released_route_and_flag_remains():
    assert set(recorded("route")) - set(offered.routes()) == set()
    assert set(recorded("flag")) - set(offered.flags()) == set()


def test_an_old_path_hands_back_the_same_object():
    def find(path):
        module, _, name = path.partition(":")
        return offered.resolve(module, name) if name else import_module(module)

    same = {old: new for old, new in MOVED.items() if new and not new.endswith("()")}
    assert [old for old, new in same.items() if find(old) is not find(new)] == []


def test_a_released_constant_that_is_now_worked_out_keeps_its_entries():
    assert import_module("lending.labels").EVENTS["drawdown"] == "Payout"
    assert {"drawdown", "payoff"} <= set(import_module("lending.forms.catalogue").ACTIONS)


def test_the_table_hides_no_module():
    paths = [ROOT / old.replace(".", "/") for old in MOVED if ":" not in old]
    assert [p for p in paths if p.with_suffix(".py").exists() or (p / "__init__.py").exists()] == []


def test_the_project_itself_uses_no_old_path():
    old = {tuple(key.split(":")) if ":" in key else (key,) for key in MOVED}
    found = []
    for path in (path for app in offered.APPS for path in (ROOT / app).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and "migrations" not in path.parts:
                for one in node.names:
                    if old & {
                        (node.module,),
                        (node.module, one.name),
                        (f"{node.module}.{one.name}",),
                    }:
                        found.append(f"{path.relative_to(ROOT)}: {one.name}")
    assert found == []


def test_an_old_path_of_a_rule_needs_no_settings():
    program = (
        "import sys; from indexation.limits import MOST_MONTHS; print('django' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("False\n", "")


@pytest.mark.parametrize(("present", "released"), REGISTRATION.items())
def test_an_added_app_registers_through_a_released_module_name(
    present, released, tmp_path, monkeypatch
):
    app = f"added_{released}"
    (tmp_path / app).mkdir()
    (tmp_path / app / "__init__.py").write_text("")
    (tmp_path / app / f"{released}.py").write_text(f"from {app} import PARTS\nPARTS.add('own', 1)")
    monkeypatch.syspath_prepend(tmp_path)
    import_module(app).PARTS = parts = Registry(present)
    monkeypatch.setitem(apps.app_configs, app, AppConfig.create(app))

    assert dict(parts) == {"own": 1}
