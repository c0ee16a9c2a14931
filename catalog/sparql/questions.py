"""The research questions in ``queries/``: each a SPARQL query under its title in both languages."""

import re
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from reelgraph.catalog.problem import Label

_TITLES = re.compile(r"# (.+)\n# (.+)\n")


@dataclass(frozen=True)
class Question:
    name: str
    title: Label
    query: str

    @property
    def in_full_model(self) -> bool:
        """Whether it needs FRBRoo or CIDOC CRM. Otherwise the plain DC Terms answer it."""
        return re.search("^PREFIX (crm|frbroo):", self.query, re.MULTILINE) is not None


@cache
def questions() -> dict[str, Question]:
    """The questions by file name. A file's first line is its title in English, and its second in Chinese."""
    found = {}
    for entry in sorted(files("reelgraph.queries").iterdir(), key=lambda entry: entry.name):
        if entry.name.endswith(".rq"):
            name, query = entry.name.removesuffix(".rq"), entry.read_text("utf-8")
            titles = _TITLES.match(query)
            if not titles:
                raise ValueError(
                    f"{entry.name} must begin with two comments: its title in English and Chinese."
                )
            found[name] = Question(name, Label(*titles.groups()), query)
    return found
