"""Rules that hold for the source as a whole."""

import ast
import doctest
import re
import subprocess
import sys
import tomllib
from collections import Counter
from importlib import import_module
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ("api", "cli", "core", "db", "drivers", "jobs", "reports", "tui")
SOURCES = {
    path.relative_to(ROOT): path.read_text(encoding="utf-8")
    for package in PACKAGES
    for path in sorted((ROOT / package).rglob("*.py"))
}


def nodes(kind):
    for text in SOURCES.values():
        yield from (node for node in ast.walk(ast.parse(text)) if isinstance(node, kind))


@pytest.mark.parametrize("path", [p for p, text in SOURCES.items() if ">>> " in text], ids=str)
def test_the_examples_in_docstrings(path):
    module = import_module(".".join(["boltwright", *path.with_suffix("").parts]))
    failed, attempted = doctest.testmod(module)
    assert (failed, attempted > 0) == (0, True)


def test_every_library_that_is_imported_is_declared():
    def plain(name):
        return re.sub(r"[-_.]", "-", name).lower()

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared = {plain(re.match(r"[\w.-]+", line)[0]) for line in project["dependencies"]}
    modules = [alias.name for node in nodes(ast.Import) for alias in node.names]
    modules += [node.module for node in nodes(ast.ImportFrom)]
    libraries = {name.split(".")[0] for name in modules} - {"boltwright", *sys.stdlib_module_names}
    owners = packages_distributions()
    assert [name for name in libraries if not declared & set(map(plain, owners[name]))] == []


def test_every_folder_says_in_one_line_what_belongs_there():
    for folder in {path.parent for path in SOURCES} - {Path("api")}:
        assert re.fullmatch(r'""".+\."""\n', SOURCES[folder / "__init__.py"]), folder


def test_no_two_classes_share_a_name():
    trees = map(ast.parse, SOURCES.values())
    names = Counter(n.name for tree in trees for n in tree.body if isinstance(n, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


@pytest.mark.parametrize(
    ("module", "unwanted"),
    [
        ("tui.app", {"numpy", "scipy", "plotext", "boltwright.jobs.setup.plan_form"}),
        ("tui.screens.work.work", {"numpy", "scipy"}),
        ("cli.commands.status", {"numpy", "textual", "boltwright.drivers"}),
        ("cli.commands.calc", {"numpy", "textual", "peewee", "boltwright.drivers"}),
    ],
)
def test_a_start_loads_nothing_slow_that_it_does_not_need(module, unwanted):
    program = f"import sys, boltwright.{module}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    assert unwanted & set(loaded.stdout.decode().split()) == set()
