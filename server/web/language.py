"""Which language a page is in, and how a label or a message is translated into it."""

import io
from collections.abc import Iterator
from functools import cache
from importlib.resources import files

from babel.messages.catalog import Catalog as Messages
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.support import NullTranslations, Translations
from flask import Flask, Response, has_request_context, request
from flask_babel import Babel, Domain
from markupsafe import Markup

from reelgraph.catalog.problem import Label, Message
from reelgraph.catalog.terms.naming import HAS_HAN

CHINESE, ENGLISH = "zh-Hant", "en"
CHOICE = "lang"
"""The name of the parameter that switches the language, and of the cookie that remembers it."""
SPOKEN = "reelgraph.language"
YEAR = 365 * 24 * 3600


def init_app(app: Flask) -> None:
    babel = Babel(app, locale_selector=lambda: language().replace("-", "_"))
    babel.domain_instance = Surfaces()
    _chinese()
    app.jinja_env.policies["ext.i18n.trimmed"] = True
    app.add_template_filter(translate)
    app.add_template_global(language)
    app.add_template_global(lang)
    app.after_request(_remember)


def language() -> str:
    """The language tag of this page. Outside a request it is English."""
    if not has_request_context():
        return ENGLISH
    spoken: str = request.environ.get(SPOKEN) or request.environ.setdefault(SPOKEN, _asked())
    return spoken


def lang(text: str, tag: str = "") -> str:
    """The ``lang`` attribute for a text, if it is known to be in another language than the page."""
    tag = tag or (CHINESE if HAS_HAN.search(text) and language() != CHINESE else "")
    return Markup(' lang="{}"').format(tag) if tag else ""


def translate(text: object) -> str:
    """A ``Label`` or a ``Message`` in the page's language. Any other text is the user's, and stays as it is."""
    if language() == CHINESE:
        if isinstance(text, Label):
            return text.zh
        if isinstance(text, Message):
            arguments = {
                name: translate(it) if isinstance(it, str) else it for name, it in text.arguments.items()
            }
            return _chinese().gettext(text.template).format(**arguments)
    return str(text)


def catalogues() -> Iterator[tuple[str, Messages]]:
    """The Chinese of each surface, by the name of its file."""
    for entry in sorted((files("reelgraph.server") / "translations").iterdir(), key=lambda entry: entry.name):
        if entry.name.endswith(".po"):
            yield entry.name, read_po(io.BytesIO(entry.read_bytes()), locale="zh_Hant", abort_invalid=True)


class Surfaces(Domain):  # type: ignore[misc]
    """Gives Flask-Babel the translations that were compiled at start-up, in place of files on disk."""

    def get_translations(self) -> NullTranslations:
        return _chinese() if language() == CHINESE else NullTranslations()


@cache
def _chinese() -> Translations:
    merged = Messages(locale="zh_Hant", fuzzy=False)
    for _, messages in catalogues():
        for message in messages:
            if message.id:
                merged[message.id] = message
    compiled = io.BytesIO()
    write_mo(compiled, merged)
    compiled.seek(0)
    return Translations(compiled)


def _asked() -> str:
    """The switch, then the cookie, then Accept-Language. A client that asks for nothing gets Chinese."""
    accepted = [tag for tag, quality in request.accept_languages if quality > 0 and tag != "*"]
    tags = (request.args.get(CHOICE, ""), request.cookies.get(CHOICE, ""), *accepted)
    return next(filter(None, map(_spoken, tags)), ENGLISH if accepted else CHINESE)


def _spoken(tag: str) -> str | None:
    return {"zh": CHINESE, "en": ENGLISH}.get(tag.lower().replace("_", "-").partition("-")[0])


def _remember(response: Response) -> Response:
    if response.mimetype == "text/html":
        response.vary.update(("Accept-Language", "Cookie"))
        response.headers.setdefault("Content-Language", language())
        if chosen := _spoken(request.args.get(CHOICE, "")):
            response.set_cookie(
                CHOICE, chosen, YEAR, path=request.script_root or "/", httponly=True, samesite="Lax"
            )
    return response
