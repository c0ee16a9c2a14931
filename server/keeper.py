"""Publishes, while the server runs, what no command is there to publish."""

import logging
import time

from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.problem import Refused

log = logging.getLogger(__name__)

EVERY_SECONDS, AFTER_FAILURE_SECONDS = 1, 10


def keep_published(catalog: Catalog) -> None:
    """That is a batch whose command was stopped, a record whose embargo has ended, and the rest of an erasure."""
    last_cause = ""
    while True:
        time.sleep(AFTER_FAILURE_SECONDS if last_cause else EVERY_SECONDS)
        try:
            catalog.recover()
            cause = ""
        except Refused as refusal:
            cause = str(refusal.problem)
        except Exception as error:  # This thread must outlive any error, or nothing would be published again.
            cause = repr(error)
        if cause and cause != last_cause:
            log.error("The ledger cannot be published: %s", cause)
        last_cause = cause
