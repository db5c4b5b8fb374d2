"""Programs written against an earlier release find what has moved or been renamed."""

import ast
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from scheduling._aliases import MODULES, NAMES

ROOT = Path(__file__).parent.parent


def module(path):
    return import_module(f"scheduling.{path}")


@pytest.mark.parametrize(("old", "new"), MODULES.items())
def test_an_old_path_offers_all_that_the_new_one_has(old, new):
    offered = {name: value for name, value in vars(module(new)).items() if not name.startswith("_")}
    defined = {name for name, value in offered.items() if getattr(value, "__module__", "").endswith(new)}
    assert defined
    assert [name for name in defined if getattr(module(old), name) is not offered[name]] == []


def test_an_old_name_is_the_same_class():
    for path, names in NAMES.items():
        for old, new in names.items():
            home, _dot, name = new.rpartition(".")
            assert getattr(module(path), old) is getattr(module(home or path), name)
    with pytest.raises(AttributeError, match="no attribute 'Nothing'"):
        module("domain.importing").Nothing  # noqa: B018


def test_an_old_path_can_be_a_programs_first_import():
    code = "from scheduling.domain.blocks import match_blocks; print(match_blocks([3, 2], [2]))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "[1]\n"


def test_a_star_import_from_a_module_that_became_a_package():
    names = {}
    exec("from scheduling.domain.importing import *", names)
    assert names["plan_import"] is module("domain.importing.plans").plan_import


def test_our_own_code_uses_none():
    packages = {old for old in MODULES if hasattr(module(old), "__path__")}
    old = MODULES.keys() - packages
    old |= {f"{path}.{name}" for path, names in NAMES.items() for name in names}
    old |= {f"{path}.{name}" for path in packages for name in vars(module(MODULES[path]))}
    old -= {*MODULES.values()}
    used = set()
    for file in (file for top in ("accounts", "scheduling", "tests") for file in (ROOT / top).rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.ImportFrom):
                used |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
            elif isinstance(node, ast.Import):
                used |= {alias.name for alias in node.names}
    assert "scheduling.domain.saving" in used
    assert used & {f"scheduling.{path}" for path in old} == set()
