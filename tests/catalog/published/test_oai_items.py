import pytest

from reelgraph.catalog.published import oai_items
from reelgraph.catalog.published.oai_items import Selection


@pytest.mark.parametrize("selection", [Selection(), Selection("films", "2001-01-01")])
def test_the_last_page_of_a_long_list_takes_no_more_steps_as_the_list_grows(
    catalog, load, monkeypatch, selection
):
    monkeypatch.setattr(oai_items, "SHORT_LIST", 10)

    def steps_of_last_page():
        steps = []
        with catalog.snapshot() as snapshot:
            size, last = oai_items.extent(snapshot, selection)
            snapshot._index.set_progress_handler(lambda: steps.append(1), 1)
            assert len(list(oai_items.between(snapshot, selection, size, last - 6, last, 10))) == 5
            snapshot._index.set_progress_handler(None, 1)
        return len(steps)

    load("films", [{"key": f"a{n}", "title": "Title"} for n in range(20)])
    few = steps_of_last_page()
    load("films", [{"key": f"b{n}", "title": "Title"} for n in range(300)])
    load("tapes", [{"key": f"c{n}", "title": "Title"} for n in range(100)])
    assert steps_of_last_page() <= few * 1.5
