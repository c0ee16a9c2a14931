"""The ``reelgraph`` command. It exits with 0 when done, 1 when it refuses, and 2 for wrong usage."""

import codecs
import io
import sys
from typing import Any

import click

from reelgraph.catalog.problem import Refused
from reelgraph.cli.commands import (
    analyse,
    authority,
    export,
    history,
    load,
    maintenance,
    publish,
    query,
    serve,
    settings,
    user,
)
from reelgraph.cli.context import data_option, remark


class Commands(click.Group):
    def invoke(self, context: click.Context) -> Any:
        try:
            return super().invoke(context)
        except Refused as refusal:
            remark(refusal.problem)
            context.exit(1)


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="reelgraph")
@data_option
def main() -> None:
    """Linked data for Taiwan's audiovisual archives. Try it with: reelgraph demo"""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # A locale that lacks a character must not stop a command.
            is_ascii = codecs.lookup(stream.encoding).name == "ascii"
            stream.reconfigure(encoding="utf-8" if is_ascii else None, errors="backslashreplace")


for command in (
    analyse.analyse,
    authority.authority,
    export.export,
    export.template,
    history.batches,
    history.undo,
    history.withdraw,
    load.load,
    maintenance.backup,
    maintenance.check,
    maintenance.rebuild,
    maintenance.restore,
    publish.publish,
    query.query,
    serve.demo,
    serve.serve,
    settings.settings,
    user.user,
):
    main.add_command(command)
