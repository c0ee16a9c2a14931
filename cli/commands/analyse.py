"""``reelgraph analyse``."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from reelgraph.catalog.clock import clock
from reelgraph.catalog.problem import Refused
from reelgraph.cli.context import echo, pass_catalog, progress_bar, remark
from reelgraph.cli.report import print_report

if TYPE_CHECKING:
    from reelgraph.analysis.analyse import Analysis
    from reelgraph.catalog.catalog import Catalog


@click.command()
@click.argument("collection")
@click.argument("key")
@click.argument("file")
@click.option("--dry-run", is_flag=True, help="Show the drafts, but store nothing.")
@click.option("--json", "as_json", is_flag=True, help="Print the report as one JSON object.")
@pass_catalog
def analyse(catalog: Catalog, collection: str, key: str, file: str, dry_run: bool, as_json: bool) -> None:
    """Check a record against its audio or video file, and draft a film's shots."""
    from reelgraph.loaders.report import Report

    try:
        analysis = _analysed(catalog, collection, key, Path(file), dry_run)
    except Refused as refusal:
        if not as_json:
            raise
        report = Report(collection, refused=True, problems=[refusal.problem])
        plain = {"media": None, "drafts": {}, **report.as_json()}
    else:
        report, plain = analysis.report, analysis.as_json()
        if not as_json:
            _print(analysis, dry_run)
    if as_json:
        click.echo(json.dumps(plain, ensure_ascii=False, indent=2))
    if report.refused:
        raise SystemExit(1)


def _analysed(catalog: Catalog, collection: str, key: str, path: Path, dry_run: bool) -> Analysis:
    try:
        from reelgraph.analysis.analyse import analyse
    except ImportError as error:
        raise Refused(
            f"Analysis needs libraries that are not installed ({error}). "
            "In Reelgraph's checkout, run: pip install '.[analyse]'"
        ) from None
    with progress_bar() as progress:
        return analyse(catalog, collection, key, path, progress, dry_run=dry_run)


def _print(analysis: Analysis, dry_run: bool) -> None:
    for label, text in _summary(analysis):
        echo(f"{label:<12} {text}")
    report = analysis.report
    if report.refused:
        for problem in report.problems:
            remark(problem)
        remark("No drafts were loaded. Run the analysis again once that is settled.")
        return
    print_report(report, dry_run)
    if report.batch:
        echo(f"To take the drafts back: reelgraph undo {report.batch}")


def _summary(analysis: Analysis) -> Iterator[tuple[str, str]]:
    facts = analysis.facts
    yield "Duration", clock(facts.duration)
    if facts.frame_rate:
        yield "Frame rate", f"{facts.frame_rate:g}"
        yield "Picture", f"{facts.width}x{facts.height}"
    yield "Channels", str(facts.channels or "none")
    if facts.sample_rate:
        yield "Sample rate", f"{facts.sample_rate:,} Hz"
    yield "Size", f"{facts.bytes:,} bytes"
    if analysis.drafts:
        yield "Drafts", ", ".join(f"{name}: {count:,}" for name, count in analysis.drafts.items())
