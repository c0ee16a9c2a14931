"""How fast batches load, and in how much memory."""

import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.bench import Figure, Loaded, loaded
from benchmarks.processes import COMMAND, run
from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.rdf.shapes import Shapes

GIB = 2**30


def _yardstick(*arguments: object) -> float:
    return float(run(sys.executable, "-m", "benchmarks.yardsticks", *arguments).output)


def _size(load: Loaded) -> str:
    return f"{load.records:,} records ({load.triples / 1e6:.1f} million triples)"


def load(folder: Path, records: int) -> Iterator[Figure]:
    ours = loaded(folder, records)
    bare = _yardstick("bulk_load", dump := ours.dump())
    dump.unlink()
    ratio = ours.seconds / bare
    yield Figure(
        f"Load {_size(ours)}",
        f"{ours.seconds:.0f} s, {ratio:.2f}×",
        f"bare bulk load, {bare:.0f} s",
        "at most 2×",
        ratio <= 2,
    )
    yield Figure(
        "Its peak memory", f"{ours.peak_bytes / GIB:.2f} GiB", "", "at most 1 GiB", ours.peak_bytes <= GIB
    )
    yield Figure("Its data directory", f"{ours.disk_bytes / 1e9:.2f} GB")


def validated_load(folder: Path, records: int) -> Iterator[Figure]:
    ours = loaded(folder, records // 10)
    with Catalog(ours.data).snapshot() as snapshot:
        shapes = Shapes(snapshot.base, *(collection.profile for collection in snapshot.collections.values()))
    (file := ours.data.with_name("shapes.nt")).write_text(shapes.ntriples, "utf-8")
    usual = _yardstick("usual_stack", ours.dump(), file)
    ratio = usual / ours.seconds
    yield Figure(
        f"Load {_size(ours)}",
        f"{ours.seconds:.1f} s, {ratio:.1f}× faster",
        f"rdflib, pySHACL and bulk load, {usual:.0f} s",
        "at least 3× faster",
        ratio >= 3,
    )


def tenfold(folder: Path, records: int) -> Iterator[Figure]:
    small, large = loaded(folder, records), loaded(folder, records * 10)
    ratio = large.seconds / small.seconds
    yield Figure(
        f"Load {_size(large)}",
        f"{large.seconds:.0f} s, {ratio:.1f}×",
        f"{records:,} records, {small.seconds:.0f} s",
        "at most 12×",
        ratio <= 12,
    )
    yield Figure(
        "Its peak memory",
        f"{large.peak_bytes / GIB:.2f} GiB",
        "",
        "at most 1.5 GiB",
        large.peak_bytes <= 1.5 * GIB,
    )
    yield Figure("Its data directory", f"{large.disk_bytes / 1e9:.1f} GB")
    yield Figure("Its ledger", f"{(large.data / 'ledger.sqlite').stat().st_size / 1e9:.2f} GB")


def start(folder: Path, records: int) -> Iterator[Figure]:
    def once() -> float:
        started = time.perf_counter()
        subprocess.run([COMMAND, "--help"], check=True, capture_output=True)
        return time.perf_counter() - started

    seconds = statistics.median(once() for _ in range(11))
    yield Figure("`reelgraph --help`", f"{seconds:.2f} s", "", "about 0.2 s", seconds <= 0.25)
