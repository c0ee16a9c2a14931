"""Scripts and Python that were written from the release's manual still run."""

import json
import re

import pytest

from tests.compatibility.comparing import lost
from tests.compatibility.installation import SOURCE, code_blocks

pytestmark = pytest.mark.slow

COMMAND_TREE = """
import json
from importlib.metadata import entry_points
import click

def described(command):
    parameters = {}
    arguments = [each for each in command.params if isinstance(each, click.Argument)]
    for parameter in command.params:
        info = parameter.to_info_dict()
        facts = {name: info.get(name) for name in ("required", "nargs", "multiple", "is_flag", "envvar")}
        facts["choices"] = dict.fromkeys(info["type"].get("choices", ()), True)
        if isinstance(info["default"], str | int):
            facts["default"] = info["default"]
        names = parameter.opts + parameter.secondary_opts
        if parameter in arguments:
            names = [f"argument {arguments.index(parameter) + 1}"]
        parameters.update(dict.fromkeys(names, facts))
    return parameters

def walk(command, words):
    yield " ".join(words), described(command)
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from walk(command.get_command(context, name), [*words, name])

main = entry_points(group="console_scripts")["reelgraph"].load()
print(json.dumps(dict(walk(main, ["reelgraph"]))))
"""

# Each name, keyword and member that the release's docs/architecture.md promises. The records are invented.
PROMISED_PYTHON = """
import json
from pathlib import Path
import pyoxigraph
from werkzeug.test import Client
from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.problem import Refused
from reelgraph.loaders.batch import load
from reelgraph.loaders.options import Options
from reelgraph.server.app import create_app

catalog, told = Catalog(path="data"), {}
Path("first.csv").write_text("no,caption,subject\\n1,虛構,甲\\n1,虛構,乙\\n2,,丙\\n", "big5")
Path("second.csv").write_text("no,caption\\n1,虛構的新題名\\n", "big5")
common = dict(key="no", map={"caption": "title"}, encoding="big5", sheet=None, author="某某")
first = dict(profile="dublin-core", title="虛構", group_rows=True)
for step, file, keywords in [
    ("refused", "first.csv", first),
    ("loaded", "first.csv", dict(first, skip_invalid=True)),
    ("tried", "second.csv", dict(update=True, dry_run=True)),
]:
    report = load(catalog=catalog, collection="notes", files=[file], options=Options(**common, **keywords))
    told[step] = dict(report.as_json(), refused=report.refused)
    for problem in told[step]["problems"]:
        problem["message"] = bool(problem["message"])  # The wording may improve.
try:
    load(catalog, "other", ["first.csv"], Options(profile="no-such-profile"))
except Refused as refusal:
    told["refusal"] = "no-such-profile" in str(refusal)
with catalog.snapshot() as snapshot:
    assert isinstance(snapshot.store, pyoxigraph.Store)
    record = pyoxigraph.NamedNode(snapshot.base + "id/record/notes/1")
    told["triples"] = sorted(str(quad.triple) for quad in snapshot.store.quads_for_pattern(record, None, None))
told["status"] = Client(create_app(catalog=catalog)).get("/doc/record/notes/1.ttl").status_code
catalog.close()
print(json.dumps(told))
"""


@pytest.fixture
def desk(release, tmp_path):
    """A folder in which to follow the manual."""
    (tmp_path / "samples").symlink_to(SOURCE / "samples")
    return tmp_path


def test_every_command_flag_and_choice_is_still_there(release, tree):
    old, new = (json.loads(installation.python("-c", COMMAND_TREE)) for installation in (release, tree))
    assert "--dry-run" in old["reelgraph load"]
    assert "--kind" in old["reelgraph authority split"]
    for command, parameters in old.items():
        required = {name for name, facts in parameters.items() if facts.pop("required")}
        assert {name for name, facts in new.get(command, {}).items() if facts["required"]} <= required, (
            command
        )
    assert lost(old, new) == []


@pytest.mark.parametrize(
    ("page", "expected"),
    [("README.md", "能源、環境與人類的未來"), ("docs/loading.md", "Batch 5 undid batch 4")],
)
def test_the_documented_commands_run(tree, desk, page, expected):
    assert expected in tree.execute("sh", "-ec", "".join(code_blocks(page, "sh")), cwd=desk)


def test_the_documented_python_runs(tree, desk):
    blocks = [block for page in sorted(SOURCE.glob("docs/*.md")) for block in code_blocks(page, "python")]
    assert blocks
    with tree.serving(desk / "demo", ["demo"]) as address:
        for block in blocks:
            (desk / "example.py").write_text(block.replace("http://localhost:8000", address), "utf-8")
            printed = tree.python("example.py", cwd=desk)
            assert printed.strip() not in ("", "[]"), block
            for promised in re.findall(r"print\(.*\)  # (.*)", block):
                assert promised in printed, block


def test_the_promised_python_gives_what_it_gave(release, tree, tmp_path_factory):
    old, new = (
        json.loads(installation.python("-c", PROMISED_PYTHON, cwd=tmp_path_factory.mktemp("program")))
        for installation in (release, tree)
    )
    assert (old["refused"]["refused"], old["loaded"]["added"], old["refusal"]) == (True, 1, True)
    assert lost(old, new) == []
