"""Finds the IRI of a Creative Commons licence or rights statement in the text that names it."""

import re
from functools import lru_cache

_ADDRESS = re.compile(
    r"https?://(?:www\.)?(?:creativecommons\.org/(?P<cc>(?:licenses|publicdomain)/[a-z+-]+/\d\.\d(?:/[a-z]{2}\b)?)"
    r"|rightsstatements\.org/(?:vocab|page)/(?P<statement>[A-Za-z-]+/\d\.\d))"
)
_CONDITIONS = {"by": "姓名標示", "nc": "非商業性", "nd": "禁止改作", "sa": "相同方式分享"}


@lru_cache(maxsize=1024)
def licence(text: str) -> str | None:
    """Licences differ by version, so ``CC BY`` alone has no IRI."""
    if match := _ADDRESS.search(text):
        if match["cc"]:
            return f"http://creativecommons.org/{match['cc']}/"
        return f"http://rightsstatements.org/vocab/{match['statement']}/"
    words = re.findall(r"cc0|[a-z]+|\d\.\d", text.lower())
    if "cc0" in words:
        return "http://creativecommons.org/publicdomain/zero/1.0/"
    conditions = [short for short, chinese in _CONDITIONS.items() if short in words or chinese in text]
    version = next((word for word in words if word in ("1.0", "2.0", "2.5", "3.0", "4.0")), None)
    is_named = re.search(r"(?i)\bcc[ -]by\b|姓名標示", text)
    if not (is_named and version) or {"nd", "sa"} <= set(conditions):
        return None
    ported = version != "4.0" and ("tw" in words or "taiwan" in words or re.search("[台臺]灣", text))
    return f"http://creativecommons.org/licenses/{'-'.join(conditions)}/{version}/{'tw/' if ported else ''}"
