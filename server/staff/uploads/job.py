"""An upload: its files, options, progress and report, in a folder that every server process can read."""

import fcntl
import re
import secrets
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Iterable
from pathlib import Path
from typing import IO, Any

from werkzeug.datastructures import FileStorage

from reelgraph.catalog.atomic import atomic_write
from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.problem import Message, Refused
from reelgraph.catalog.storage.directory import UPLOADS
from reelgraph.loaders.options import Options
from reelgraph.server.staff.uploads.format_1 import unpickled
from reelgraph.server.staff.uploads.state import UploadState, from_json, to_json

MOST_KEPT, KEPT_SECONDS = 5, 7 * 24 * 3600
"""For each account. The oldest make room for the next."""
MOST_RUNNING = 2


class Upload:
    def __init__(self, folder: Path) -> None:
        self.folder, self.id = folder, folder.name

    @staticmethod
    def named(catalog: Catalog, id_: str) -> "Upload | None":
        upload = Upload(catalog.path / UPLOADS / id_)
        return upload if re.fullmatch("[0-9a-f]{32}", id_) and upload.has_state else None

    @staticmethod
    def of(catalog: Catalog, owner: str) -> list["Upload"]:
        """An account's uploads, newest first. Anyone's that have expired are removed on the way."""
        found = []
        for folder in (catalog.path / UPLOADS).glob("*"):
            upload = Upload(folder)
            try:
                changed = folder.stat().st_mtime
                if changed < time.time() - KEPT_SECONDS:
                    upload.discard()
                elif upload.state().owner == owner:
                    found.append((changed, upload))
            except (FileNotFoundError, NotADirectoryError):
                continue  # Another request is making it or removing it, or it is no upload.
        return [upload for _, upload in sorted(found, key=lambda pair: -pair[0])]

    @staticmethod
    def receive(
        catalog: Catalog, collection: str, files: Iterable[FileStorage], options: Options
    ) -> "Upload":
        earlier = Upload.of(catalog, options.author)
        if sum(upload.is_running for upload in earlier) >= MOST_RUNNING:
            raise Refused(Message("Your earlier uploads are still running. Wait for one of them to end."))
        for upload in earlier[MOST_KEPT - 1 :]:
            upload.discard()
        (catalog.path / UPLOADS).mkdir(mode=0o700, exist_ok=True)
        upload, names = Upload(catalog.path / UPLOADS / secrets.token_hex(16)), list[str]()
        try:
            (upload.folder / "files").mkdir(parents=True)
            for file in files:
                names.append(_file_name(file.filename or "", names))
                file.save(upload.folder / "files" / names[-1])
            upload.start(UploadState(options.author, collection, names, options))
        except OSError as error:
            upload.discard()
            raise Refused(
                Message("The server cannot store the file: {cause}.", cause=error.strerror)
            ) from None
        return upload

    @property
    def has_state(self) -> bool:
        return (self.folder / "state.json").exists() or (self.folder / "state").exists()

    def state(self) -> UploadState:
        state: UploadState = self.read("state")
        return state

    def read(self, name: str) -> Any:
        path = self.folder / f"{name}.json"
        if path.exists():
            return from_json(path.read_bytes())
        # By way of JSON, so that the fields which format 1 lacked take their defaults.
        return from_json(to_json(unpickled((self.folder / name).read_bytes())))

    def write(self, name: str, content: object) -> None:
        with atomic_write(self.folder / f"{name}.json") as temporary:
            temporary.write_bytes(to_json(content))

    def start(self, state: UploadState) -> None:
        """Runs the batch in a process that outlives the request. It inherits the lock, and holds it to its end."""
        with (self.folder / "lock").open("a") as lock:
            if not _takes(lock, fcntl.LOCK_EX, tries=5):
                return
            if self.has_state and self.state().run != state.run:
                return  # The same button was pressed twice.
            state.run += 1
            state.stage = "waiting"
            state.share = 0
            state.report = None
            self.write("state", state)
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", "reelgraph.server.staff.uploads.runner", self.folder],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=[lock.fileno()],
                start_new_session=True,
            )
        threading.Thread(target=process.wait, daemon=True).start()

    @property
    def is_running(self) -> bool:
        try:
            with (self.folder / "lock").open() as lock:
                return not _takes(lock, fcntl.LOCK_SH, tries=1)
        except FileNotFoundError:
            return False

    def discard(self) -> None:
        if not self.is_running:
            shutil.rmtree(self.folder, ignore_errors=True)


def _takes(lock: IO[str], kind: int, tries: int) -> bool:
    for attempt in range(tries):
        time.sleep(0.02 * attempt)
        try:
            fcntl.flock(lock, kind | fcntl.LOCK_NB)
        except BlockingIOError:
            continue
        return True
    return False


def _file_name(given: str, taken: list[str]) -> str:
    """The file's own name, made safe to store. It is kept because it may name the part that a file holds."""
    name = "".join(filter(str.isprintable, re.split(r"[/\\]", given)[-1])).strip(". ") or "file"
    name = name.encode()[-200:].decode(errors="ignore")
    return f"{len(taken) + 1} {name}" if name in taken else name
