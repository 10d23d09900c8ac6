"""The layout of the project and the direction of its imports."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import hfsp

ROOT = Path(__file__).parent.parent
MAY_IMPORT = {
    "shop": set(),
    "files": {"shop"},
    "io": {"shop", "files"},
    "examples": {"shop", "io"},
    "inspection": {"shop", "io"},
    "reading": {"shop", "io", "examples"},
    "report": {"shop", "files", "io"},
    "models": {"shop"},
    "solvers": {"shop", "files", "models"},
    "api": {"shop", "files", "io", "models", "solvers"},
    "validation": {"shop", "files", "io", "examples", "reading", "report", "models", "solvers", "api"},
    "cli": {"shop", "files", "io", "examples", "reading", "report", "models", "solvers", "api", "validation"},
}


def sources_of(layer):
    places = ROOT / layer, ROOT / "hfsp" / layer
    return [*(path for place in places for path in place.rglob("*.py")), *ROOT.glob(f"hfsp/{layer}.py")]


def imports_in(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield node.module


def test_the_top_level_is_fixed():
    visible = {path.name for path in ROOT.iterdir() if not path.name.startswith((".", "__"))}
    fixed = {"pyproject.toml", "README.md", "hfsp", "models", "solvers", "tests", "validation", "docs"}
    assert visible - {"dist", "PKG-INFO"} == fixed


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_run_one_way(layer):
    assert sources_of(layer)
    for path in sources_of(layer):
        for module in imports_in(path):
            package, _, rest = module.partition(".")
            assert package not in ("models", "solvers", "validation"), f"{path} must import hfsp.{package}"
            if package == "hfsp" and (rest or layer != "cli"):
                assert rest.partition(".")[0] in {layer, *MAY_IMPORT[layer]}, f"{path} imports {module}"


def test_the_checker_and_brute_force_share_nothing_with_the_solvers():
    for path in (*ROOT.glob("hfsp/shop/checker/*.py"), *ROOT.glob("validation/brute_force/*.py")):
        assert not [
            m for m in imports_in(ROOT / path) if m.endswith("scaling") or "solvers" in m or "models" in m
        ]


def test_every_public_name_loads_and_is_in_the_reference():
    reference = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    for name in hfsp.__all__:
        assert getattr(hfsp, name) is not None
        assert f"`{name}" in reference, name


def test_help_imports_nothing_heavy():
    code = "import sys, hfsp.cli.main as m; m.run(['--help']); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True
    ).stdout.split()
    assert "typer" in loaded
    assert not {"numpy", "numba", "pyomo", "ortools", "matplotlib", "pandas", "openpyxl"} & set(loaded)
