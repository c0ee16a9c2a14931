"""The site as its clients meet it: over HTTP, from the installed command."""

from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest
import rdflib
import requests
from rdflib import RDFS, URIRef

pytestmark = pytest.mark.slow

RECORD = "id/record/shanhai/TP1085-098-tivb-LV0095"


@pytest.mark.parametrize("syntax", [None, "turtle", "xml", "nt", "json-ld"])
@pytest.mark.parametrize(
    "path",
    [
        *(RECORD, f"{RECORD}#work", "id/agent/sinica-multimedia", "id/code/role", "id/code/role/host"),
        *("id/collection/shanhai", "ns#when", "shapes#Record"),
    ],
)
def test_rdflib_dereferences_an_iri(site, path, syntax):
    iri = f"{site}/{path}"
    assert (URIRef(iri), RDFS.label, None) in rdflib.Graph().parse(iri, format=syntax)


def test_a_batch_appears_whole_while_the_server_runs(catalog, load, serve):
    load("tapes", [{"id": "first", "title": "First", "publisher": "某某圖書館"}])
    address, watching, loaded = serve(catalog), Event(), Event()

    def watch():
        seen = set()
        with requests.Session() as session:
            while True:
                is_last = loaded.is_set()
                for path in ("", "id/record/tapes/first", "id/collection/tapes", "browse/organisations"):
                    assert session.get(f"{address}/{path}").status_code == 200
                seen.add(session.get(f"{address}/health").json()["records"])
                watching.set()
                if is_last:
                    return seen

    with ThreadPoolExecutor() as pool:
        watchers = [pool.submit(watch) for _ in range(2)]
        try:
            watching.wait(60)
            load("tapes", [{"id": f"k{n}", "title": "T", "publisher": "某某圖書館"} for n in range(600)])
        finally:
            loaded.set()
        assert set.union(*(watcher.result() for watcher in watchers)) == {1, 601}
    assert requests.get(f"{address}/id/record/tapes/k599").status_code == 200


def test_redirects_stay_on_the_port_that_was_asked(catalog, load, serve):
    load("tapes", [{"id": "a", "title": "A"}])
    address = serve(catalog)
    response = requests.get(f"{address}/id/record/tapes/a", headers={"Accept": "text/turtle"})
    assert response.url == f"{address}/doc/record/tapes/a.ttl"
    assert "<http://localhost:8000/id/record/tapes/a>" in response.text
