import os
import re
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import click
import pytest

from reelgraph.catalog.settings import Settings
from reelgraph.cli.main import main
from tests.conftest import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
MANUAL = "\n".join(page.read_text("utf-8") for page in PAGES)


def commands(group, words=()):
    for name, command in group.commands.items():
        if isinstance(command, click.Group):
            yield from commands(command, (*words, name))
        else:
            yield " ".join((*words, name)), command


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize(("name", "command"), list(commands(main)))
def test_every_command_and_flag_is_in_the_manual(name, command):
    pages = [text for page in PAGES if re.search(f"(reelgraph |`){name}\\b", text := page.read_text("utf-8"))]
    flags = {option.opts[0] for option in command.params if isinstance(option, click.Option)} - {"--data"}
    assert pages
    assert [flag for flag in flags if not any(flag in page for page in pages)] == []


def test_every_setting_is_in_the_manual():
    assert [setting.name for setting in fields(Settings) if f"`{setting.name}`" not in MANUAL] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_the_readme_lists_each_page(page):
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
    assert page.name == "README.md" or f"({page.relative_to(ROOT)})" in PAGES[0].read_text("utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_source_files_that_a_page_names_exist(page):
    folders = "analysis|catalog|cli|exchange|loaders|server|tests"
    paths = re.findall(f"`((?:{folders})/[\\w/.-]*)`", page.read_text("utf-8"))
    assert [path for path in paths if not (ROOT / path).exists()] == []


@pytest.mark.parametrize(
    ("page", "language", "interpreter", "expected"),
    [
        ("README.md", "sh", "sh -e", "能源、環境與人類的未來"),
        ("docs/loading.md", "sh", "sh -e", "Batch 5 undid batch 4: 1 brought back."),
        ("docs/access.md", "sh", "sh -e", "erasure  songs/T1"),
        ("docs/architecture.md", "python", "python -", "4\n"),
    ],
)
def test_the_examples_run(tmp_path, page, language, interpreter, expected):
    (tmp_path / "samples").symlink_to(ROOT / "samples")
    environment = {"PATH": f"{Path(sys.executable).parent}:{os.defpath}", "LANG": "C.UTF-8"}
    environment |= {name: os.environ[name] for name in os.environ.keys() & {"PYTHONPATH"}}
    script = "".join(blocks(page, language))
    result = subprocess.run(
        interpreter.split(), input=script, capture_output=True, text=True, cwd=tmp_path, env=environment
    )
    assert (result.returncode, "Warning" in result.stderr) == (0, False), result.stderr
    assert expected in result.stdout
