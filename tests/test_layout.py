"""The rules of the layout that the import linter cannot see."""

import ast
import tomllib

import pytest

from reelgraph.catalog.model.profile import DATED
from reelgraph.catalog.rdf import patterns
from reelgraph.cli.commands.export import PUBLIC_FORMATS
from reelgraph.exchange import exports
from tests.conftest import ROOT

CODE = ("analysis", "catalog", "cli", "exchange", "loaders", "server")
PACKAGES = sorted({module.parent for top in CODE for module in (ROOT / top).rglob("*.py")})
MOST_MODULES = 12


def name_of(package):
    return ".".join(package.relative_to(ROOT).parts)


@pytest.mark.parametrize("package", PACKAGES, ids=name_of)
def test_a_package_is_small_says_what_it_is_for_and_is_shipped(package):
    modules = [module.name for module in package.glob("*.py") if module.name != "__init__.py"]
    assert len(modules) <= MOST_MODULES, "Split it into packages by concept."
    assert ast.get_docstring(ast.parse((package / "__init__.py").read_text("utf-8")))
    shipped = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]["packages"]
    assert f"reelgraph.{name_of(package)}" in shipped, "Add it to the packages in pyproject.toml."


@pytest.mark.parametrize("package", ["api", "pages", "web"])
def test_no_public_surface_opens_the_ledger_or_the_writer(package):
    calls = [
        f"{module.name}, line {node.lineno}"
        for module in (ROOT / "server" / package).rglob("*.py")
        for node in ast.walk(ast.parse(module.read_text("utf-8")))
        if isinstance(node, ast.Attribute) and node.attr in ("ledger", "writing")
    ]
    assert calls == []


def test_the_command_offers_every_export_format():
    """It has a list of its own, so that --help need not import the exporters."""
    assert PUBLIC_FORMATS == exports.FORMATS, "Give cli/commands/export.py the same list."


def test_profiles_know_which_patterns_need_a_date():
    dated = (patterns._time_span, patterns._occasion)
    assert {predicate for predicate, pattern in patterns.PATTERNS.items() if pattern in dated} == DATED
