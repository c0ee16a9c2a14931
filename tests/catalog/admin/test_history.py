import pytest

pytestmark = pytest.mark.slow


@pytest.fixture
def state(catalog):
    """What an IRI answers: public, gone or unknown."""

    def state(path):
        with catalog.snapshot() as snapshot:
            if snapshot.record_at(path) or snapshot.node(path):
                return "public"
            return "gone" if snapshot.was_public(path) else "unknown"

    return state


def test_undo_takes_back_an_add_an_update_and_a_withdrawal(load, run, graph):
    load("things", "id,title\nz,Stays\n")
    graphs = [graph()]
    load("things", "id,title,creator\na,One,甲某\n")
    graphs.append(graph())
    load("things", "id,creator\na,乙某\n", update=True)
    graphs.append(graph())
    run("withdraw", "things", "a")
    assert graph() == graphs[0]
    for batch in (4, 3, 2):
        assert run("undo", batch).exit_code == 0
        assert graph() == graphs.pop()


def test_undo_names_the_later_batches_in_its_way(load, run):
    load("things", "id,title\na,One\nb,Two\n")
    for title in ("Uno", "Eins", "Un"):
        load("things", f"id,title\na,{title}\n", update=True)
    load("things", "id,title\nc,Three\n")
    run("undo", 4)
    result = run("undo", 1)
    assert result.exit_code == 1
    assert "(such as a): 2, 3. Undo those first" in result.stderr


def test_an_undo_can_be_undone_but_not_repeated(load, run, graph):
    load("things", "id,title\na,One\n")
    before = graph()
    run("undo", 1)
    assert "undone already, by batch 2" in run("undo", 1).stderr
    run("undo", 2)
    assert graph() == before
    assert run("undo", 1).exit_code == 0


def test_unknown_batches_and_keys_are_refused(load, run):
    load("things", "id,title\na,One\n")
    assert "no batch 9" in run("undo", 9).stderr
    assert 'no record "b"' in run("withdraw", "things", "b").stderr


def test_nodes_that_no_public_record_uses_are_gone_and_code_tables_stay(load, run, catalog, state):
    load("things", "id,title,creator,spatial,subject,language\na,One,甲某,某地,某詞,英\n")
    with catalog.snapshot() as snapshot:
        paths = [node.path for node in snapshot._nodes("label IN ('甲某', '某地', '某詞')")]
    run("withdraw", "things", "a")
    for _ in range(2):
        assert [state(path) for path in ("id/record/things/a", *paths)] == ["gone"] * 4
        assert (state("id/code/language/eng"), state("id/agent/nobody")) == ("public", "unknown")
        run("rebuild")


def test_a_private_record_leaves_no_trace_until_it_has_been_public(load, graph, state):
    load("things", "id,title\nz,Public\n")
    before = graph()
    load("things", "id,title,creator,不公開\na,One,甲某,是\n")
    assert (graph(), state("id/record/things/a")) == (before, "unknown")
    load("things", "id,private\na,no\n", update=True)
    assert state("id/record/things/a") == "public"
    load("things", "id,private\na,yes\n", update=True)
    assert (graph(), state("id/record/things/a")) == (before, "gone")


def test_a_withdrawn_key_can_be_loaded_afresh(load, run, stored):
    load("things", "id,title,subject\na,One,x\n")
    run("withdraw", "things", "a")
    assert load("things", "id,title\na,Again\n").added == 1
    assert "subject" not in stored("things")["a"]


def test_batches_lists_what_happened(load, run):
    load("things", "id,title\na,One\n", author="staff")
    run("undo", 1)
    undo, first = (line.split() for line in run("batches").stdout.splitlines()[1:])
    assert (undo[0], undo[3]) == ("2", "undo")
    assert first[2:] == ["staff", "load", "things", "1", "0", "0", "batch1.csv", "2"]
