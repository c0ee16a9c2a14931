"""Reads an upload that was left on disk under format 1, which pickled it with the names of its modules."""

import io
import pickle
from typing import Any

from reelgraph.catalog.problem import Code, Label, Message
from reelgraph.server.staff.uploads.state import KINDS

# Format 1 gave its messages no code. These are pieces of its templates, as they were then.
_CODES = {
    "name the key's column with --key": Code.NO_KEY_COLUMN,
    "name it with --map COLUMN={name}": Code.NO_COLUMN_FOR_FIELD,
    "name its field with --map": Code.UNMATCHED_COLUMNS,
    "pass --group-rows": Code.REPEATED_KEY,
    "pass --update if": Code.PART_WITHOUT_RECORD,
    "Pass --update to change": Code.LOADED_ALREADY,
    "Give --sheet one of": Code.NO_SUCH_SHEET,
    "--encoding that reads right": Code.ENCODING_UNCERTAIN,
    "pass another --encoding": Code.ENCODING_GUESSED,
    "Check --encoding": Code.GARBLED_TEXT,
    "name the right --encoding": Code.UNDECODABLE_BYTES,
    "which the other fields give": Code.GENERATED_VALUE_DIFFERS,
}


class _UncodedMessage(Message):
    def __setstate__(self, state: dict[str, object]) -> None:
        self.code = next((code for words, code in _CODES.items() if words in self.template), None)


_CLASSES: dict[str, type] = {name.capitalize(): class_ for name, class_ in KINDS.items()}
_CLASSES |= {"Message": _UncodedMessage, "Words": Label}


class _Unpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        if module.startswith("reelgraph.") and name in _CLASSES:
            return _CLASSES[name]
        if module == "datetime":  # The cells of a workbook.
            return super().find_class(module, name)
        raise pickle.UnpicklingError(f"an upload holds no {module}.{name}")


def unpickled(body: bytes) -> Any:
    return _Unpickler(io.BytesIO(body)).load()
