"""The one way in. The command line, uploads, forms, harvests and the analyser all load their rows here."""

import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path

from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.model.collection import Collection
from reelgraph.catalog.parallel import in_chunks
from reelgraph.catalog.problem import Code, Message, Problem, Refused
from reelgraph.catalog.storage.derived.publication import Publication
from reelgraph.catalog.storage.writer import LEDGER, Writer
from reelgraph.loaders.mapping.draft import problem_at
from reelgraph.loaders.mapping.headings import Headings
from reelgraph.loaders.options import Options
from reelgraph.loaders.pipeline.checker import Checker, Outcome
from reelgraph.loaders.pipeline.collection import collection_in, collection_named
from reelgraph.loaders.pipeline.row_store import rows_in
from reelgraph.loaders.pipeline.staging import Staging
from reelgraph.loaders.readers import Reading, read
from reelgraph.loaders.report import MOST_LISTED, Change, Rejection, Report
from reelgraph.loaders.row import Row

Progress = Callable[[str, float], None]
"""Takes the stage (``reading``, ``checking`` or ``publishing``) and the share of it that is done."""
RowSource = Callable[[Reading], Iterable[Row]]


def _quiet(stage: str, share: float) -> None:
    pass


def load(
    catalog: Catalog,
    collection: str,
    files: Sequence[Path | str],
    options: Options | None = None,
    progress: Progress = _quiet,
) -> Report:
    """Loads files as one batch, which goes in whole or not at all.

    Problems in the files come back in the report. ``Refused`` is raised for anything else.
    """
    paths = [Path(file) for file in files]
    source = ", ".join(path.name for path in paths[:5]) + (", …" if len(paths) > 5 else "")
    return load_rows(catalog, collection, partial(read, paths), source, options or Options(), progress)


def load_rows(
    catalog: Catalog, name: str, rows: RowSource, source: str, options: Options, progress: Progress = _quiet
) -> Report:
    """As ``load``, for rows that come from elsewhere. ``source`` names them in the list of batches."""
    report = Report(name)
    profile = collection_in(catalog, name, options.profile, options.title).profile
    headings = Headings(profile, options.map, options.key)
    with ExitStack() as stack:
        staging = stack.enter_context(closing(Staging(headings, options)))
        reading = Reading(
            knows=headings.knows,
            warn=report.problems.append,
            encoding=options.encoding,
            sheet=options.sheet,
            progress=partial(progress, "reading"),
        )
        try:
            staging.fill(rows(reading))
        except Refused as refusal:
            report.problems.append(refusal.problem)
            report.refused = True
            return report
        report.problems += staging.warnings()
        report.unknown_columns = list(
            dict.fromkeys(name for names in staging.unknown.values() for name in names)
        )
        if options.dry_run and not catalog.exists:
            catalog = Catalog(stack.enter_context(tempfile.TemporaryDirectory()))
        writer = stack.enter_context(catalog.writing(options.wait))
        collection = collection_named(writer.ledger, name, options.profile, options.title)
        outcomes = _reported(
            _checked(writer, collection, staging, options, progress), collection, options, report
        )
        if options.dry_run:
            for _ in outcomes:
                pass
        else:
            _apply(writer, collection, outcomes, source, options, report, progress)
    return report


def _checked(
    writer: Writer, collection: Collection, staging: Staging, options: Options, progress: Progress
) -> Iterator[Outcome]:
    base, authorities = writer.base, writer.ledger.authorities()
    checker = partial(Checker, writer.folder / LEDGER, collection, base, authorities, options, staging.orders)
    rows = 0
    for number, outcome in enumerate(in_chunks(checker, staging.bundles(), staging.count)):
        rows += len(outcome.rows)
        if number % 100 == 0:
            progress("checking", rows / staging.count)
        yield outcome


def _reported(
    outcomes: Iterator[Outcome], collection: Collection, options: Options, report: Report
) -> Iterator[Outcome]:
    """Enters every outcome in the report, and yields those that change a record until the batch is refused."""
    first_rows: dict[str, str] = {}
    for outcome in outcomes:
        if outcome.key in first_rows and outcome.verdict != "deleted":
            message = Message(
                'The key "{value}" is also that of {first}. Give each record its own key, or pass --group-rows '
                "if the rows describe one record.",
                Code.REPEATED_KEY,
                value=outcome.key,
                first=first_rows[outcome.key],
            )
            outcome.problems.insert(
                0, problem_at(outcome.origin, collection.profile.key, message, outcome.key)
            )
            outcome.verdict = "rejected"
        elif outcome.key and outcome.origin and outcome.verdict != "deleted":
            file, sheet, row, _ = outcome.origin
            first_rows[outcome.key] = str(Problem("", file=file, sheet=sheet, row=row)).removesuffix(": ")
        report.problems += outcome.problems
        setattr(report, outcome.verdict, getattr(report, outcome.verdict) + 1)
        if outcome.verdict == "rejected":
            report.refused = not options.skip_invalid
            report.rejections.append(Rejection(outcome.key, rows_in(outcome.rows), outcome.problems))
            continue
        if outcome.verdict == "updated" or len(report.changes) < MOST_LISTED:
            report.changes.append(Change(outcome.key, outcome.title, outcome.verdict, outcome.differences))
        if outcome.derived and not report.refused:
            yield outcome
    if report.rejected and not (report.added or report.updated or report.unchanged or report.withdrawn):
        report.refused = True


def _apply(
    writer: Writer,
    collection: Collection,
    outcomes: Iterator[Outcome],
    source: str,
    options: Options,
    report: Report,
    progress: Progress,
) -> None:
    """Writes records as they pass, into a transaction and a pending graph that are dropped if the batch is refused."""
    ledger = writer.ledger
    with writer.publishing() as publication:
        revisions = ledger.revisions()
        ledger.keep(collection)
        kind = "update" if options.update or options.mirror else "load"
        batch = ledger.begin_batch(kind, options.author, collection.name, source, note=options.note)
        for outcome in outcomes:
            _write(publication, batch, outcome)
        changed = report.added + report.updated + report.withdrawn
        if report.refused or not (changed or ledger.revisions() > revisions):
            return
        ledger.count_batch(batch, report.added, report.updated, report.withdrawn)
        progress("publishing", 0)
        writer.commit(publication)
        report.batch = batch
    writer.catch_up()  # A revised profile changes records that this batch did not touch.
    progress("publishing", 1)


def _write(publication: Publication, batch: int, outcome: Outcome) -> None:
    if derived := outcome.derived:
        ids = publication.ledger.add_version(
            batch, derived.collection, derived.key, outcome.body, derived.state == "public"
        )
        publication.put(*ids, derived)
