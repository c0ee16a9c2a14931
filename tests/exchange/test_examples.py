"""Runs the code blocks of docs/exchange.md against a real server."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from reelgraph.loaders.samples import load_samples
from tests.conftest import ROOT

pytestmark = pytest.mark.slow

PAGE = (ROOT / "docs/exchange.md").read_text("utf-8")
BLOCKS = re.findall(r"```(sh|python)\n(.*?)```", PAGE, re.DOTALL)


@pytest.mark.parametrize(
    "client", ["curl", "SPARQLWrapper", "rdflib", "Sickle", "reelgraph export", "reelgraph load"]
)
def test_the_examples_work(site, catalog, tmp_path, client):
    """A Python example prints what its comment says. A shell example checks itself, with grep."""
    examples = [(language, code) for language, code in BLOCKS if client in code]
    assert examples
    if client == "reelgraph export":
        list(load_samples(catalog))
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "REELGRAPH_DATA": str(catalog.path)}
    for language, code in examples:
        command = [sys.executable, "-c"] if language == "python" else ["bash", "-e", "-o", "pipefail", "-c"]
        command.append(code.replace("http://localhost:8000", site))
        result = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert result.returncode == 0, result.stderr
        assert set(re.findall("  # (.*)", code)) <= set(result.stdout.splitlines())
