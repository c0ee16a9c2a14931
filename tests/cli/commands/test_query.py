import csv
import json
import os
import pty
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
import rdflib

pytestmark = pytest.mark.slow

SELECT = 'SELECT ?name ?none { ?who rdfs:label ?name FILTER(?name = "李遠哲") } LIMIT 1'
CONSTRUCT = 'CONSTRUCT { <urn:s> <urn:p> "李, 遠哲" } {}'
HOSTILE = r'SELECT ("[bold]a[/nope] :smile: \u001b[31m\u009b" AS ?text) {}'


@pytest.fixture
def query(run, samples):
    return lambda *arguments, stdin=None: run("query", *arguments, on=samples, input=stdin)


def refusal(done):
    assert (done.exit_code, done.stdout) == (1, "")
    return done.stderr


def test_a_table_aligns_wide_characters(query):
    done = query('SELECT ?name ?n { VALUES (?name ?n) { ("李遠哲" 1) ("Li" 2) } }')
    assert (done.stdout, done.stderr) == ("name    n\n李遠哲  1\nLi      2\n", "2 rows\n")


def test_rows_as_csv_and_json(query):
    assert query(SELECT, "--format", "csv").stdout == "name,none\n李遠哲,\n"
    rows = json.loads(query(SELECT, "--format", "json").stdout)["results"]["bindings"]
    assert rows == [{"name": {"type": "literal", "value": "李遠哲"}}]


def test_ask(query):
    assert query("ASK { ?s ?p ?o }").stdout == "true\n"
    assert query("ASK { <a> ?p ?o }", "--format", "csv").stdout == "false\n"
    assert json.loads(query("ASK {}", "--format", "json").stdout)["boolean"] is True


def test_construct(query):
    rows = list(csv.reader(query(CONSTRUCT, "--format", "csv").stdout.splitlines()))
    assert rows == [["subject", "predicate", "object"], ["urn:s", "urn:p", "李, 遠哲"]]
    graph = rdflib.Graph().parse(data=query(CONSTRUCT, "--format", "json").stdout, format="json-ld")
    assert [str(value) for value in graph.objects()] == ["李, 遠哲"]
    assert "urn:s    urn:p      李, 遠哲" in query(CONSTRUCT).stdout


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_query_in_a_file(query, tmp_path, encoding):
    (tmp_path / "問題.rq").write_text(SELECT, encoding)
    assert "李遠哲" in query(tmp_path / "問題.rq").stdout


def test_a_query_on_standard_input(query):
    assert "李遠哲" in query("-", stdin=SELECT).stdout


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("SELECT * {\n?s ?p [/bold] }", "Line 2"),
        ("CLEAR ALL", "Updates"),
        ("missing.rq", "missing.rq: No such file"),
        pytest.param("ASK { FILTER(" + "(" * 40_000 + "1" + ")" * 40_000 + ") }", "crashed", id="crash"),
    ],
)
def test_a_bad_query_is_refused_without_a_traceback(query, source, words):
    assert words in refusal(query(source))


@pytest.mark.parametrize("output", ["table", "csv", "json"])
def test_a_terminal_is_given_only_text(samples, output):
    command = [Path(sys.executable).with_name("reelgraph"), "--data", samples.path, "query"]
    ours, theirs = pty.openpty()
    environment = {**os.environ, "COLUMNS": "200"}
    subprocess.run([*command, HOSTILE, "--format", output], stdout=theirs, env=environment, check=True)
    os.close(theirs)
    with os.fdopen(ours, "rb", buffering=0) as terminal:
        shown = b""
        with suppress(OSError):
            while chunk := terminal.read(4096):
                shown += chunk
    assert "[bold]a[/nope] :smile: " in shown.decode()
    assert "[31m\ufffd" in shown.decode()
    assert b"\x1b[31m" not in shown


def test_another_endpoint(query, site):
    endpoint = ("--endpoint", f"{site}/sparql")
    assert query(SELECT, *endpoint, "--format", "csv").stdout == "name,none\n李遠哲,\n"
    assert query("# DELETE " + "long " * 200 + "\nASK { ?s ?p ?o }", *endpoint).stdout == "true\n"
    assert "李, 遠哲" in query(CONSTRUCT, *endpoint).stdout
    assert '400: Line 1, column 7: syntax error at or just before "；"' in refusal(
        query("ASK { ； }", *endpoint)
    )
    assert "403: SERVICE" in refusal(query("ASK { SERVICE ?x {} }", *endpoint))
    assert "404" in refusal(query("ASK {}", "--endpoint", f"{site}/nowhere"))


def test_a_dead_endpoint(query):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"http://127.0.0.1:{unused.getsockname()[1]}/sparql"
        assert f"{address} gave no answer" in refusal(query("ASK {}", "--endpoint", address))


def test_an_endpoint_must_be_a_web_address(query, tmp_path):
    assert "not a web address" in refusal(query("ASK {}", "--endpoint", tmp_path.as_uri()))
