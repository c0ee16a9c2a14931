import os
import pty
import socket
import subprocess
import sys
from pathlib import Path

import pytest
import requests

from tests.conftest import ROOT

pytestmark = pytest.mark.slow

COMMAND = Path(sys.executable).with_name("reelgraph")
SAMPLE = ROOT / "samples" / "sinica-events.csv"


def test_the_demo_prints_an_address_at_which_its_iris_answer(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    environment = os.environ | {"REELGRAPH_DATA": str(tmp_path / "archive"), "TMPDIR": str(tmp_path)}
    command = [COMMAND, "demo", "--port", str(port)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as demo:
        try:
            address = next(word for word in demo.stdout.readline().split() if word.startswith("http"))
            iri = f"{address}id/record/sinica-events/2006-01-001"
            assert f"<{iri}> " in requests.get(iri, headers={"Accept": "application/n-triples"}).text
            second = subprocess.run(command, capture_output=True, text=True)
            assert (second.returncode, "Choose another with --port" in second.stderr) == (1, True)
        finally:
            demo.terminate()
    assert list(tmp_path.iterdir()) == []


def test_data_may_stand_before_the_command_after_it_or_in_the_environment(tmp_path):
    ways = {"a": ["--data", "a", "load"], "b": ["load", "--data", "b"], "c": ["load"]}
    for words in ways.values():
        environment = os.environ | {"REELGRAPH_DATA": "c"}
        subprocess.run([COMMAND, *words, "sinica-events", SAMPLE], check=True, cwd=tmp_path, env=environment)
    assert {path.parent.name for path in tmp_path.glob("*/ledger.sqlite")} == set(ways)


def test_a_terminal_gets_a_progress_bar_and_a_pipe_none(tmp_path):
    command = [COMMAND, "--data", tmp_path, "load", "sinica-events", SAMPLE]
    screen, terminal = pty.openpty()
    subprocess.run(command, check=True, stderr=terminal, env=os.environ | {"TERM": "xterm"})
    assert "Publishing" in os.read(screen, 1 << 20).decode()
    os.close(screen)
    os.close(terminal)
    assert subprocess.run(command, check=True, capture_output=True).stderr == b""


def test_chinese_is_printed_in_any_locale(samples):
    environment = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = [COMMAND, "--data", samples.path, "authority", "list"]
    assert (
        "李遠哲" in subprocess.run(command, check=True, capture_output=True, env=environment).stdout.decode()
    )


def test_help_imports_nothing_heavy():
    script = "import sys, reelgraph.cli.main; print(*sys.modules)"
    modules = subprocess.run(
        [sys.executable, "-c", script], check=True, capture_output=True, text=True
    ).stdout.split()
    assert not {"flask", "lxml", "pyoxigraph", "rdflib", "rich", "av"} & set(modules)


def test_exit_statuses_and_streams(run, tmp_path):
    assert run("load").exit_code == 2
    assert run("load", "things", SAMPLE, "--map", "nothing").exit_code == 2
    for arguments, message in (
        (["load", "sinica-event", SAMPLE], 'Did you mean "sinica-events"'),
        (["load", "sinica-events", tmp_path / "none.csv"], "none.csv"),
        (["load", "Bad Name", SAMPLE], "cannot name a collection"),
        (["batches"], "There is no data directory"),
    ):
        result = run(*arguments)
        assert (result.exit_code, result.stdout, message in result.stderr) == (1, "", True)


def test_rows_with_one_problem_share_a_line(run, tmp_path):
    (tmp_path / "a.csv").write_text("id,title\na,\nb,\nc,Three\nd,\n")
    assert run("load", "dublin-core", tmp_path / "a.csv").stderr.splitlines() == [
        "a.csv, rows 2-3, 5, title: Title is required, but it is empty. Fill it in.",
        "Nothing was loaded. Fix the 3 rows, or pass --skip-invalid to load the other 1.",
    ]
