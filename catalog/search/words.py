"""The words of a query. There is no syntax: whatever is not a letter or digit only stands between them."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property

from reelgraph.catalog.terms.folding import BREAK, HAS_UNSPACED, STOPS, UNSPACED, by_character, by_word

SHORTEST_PREFIX = 3
LONGEST_WORD = 200
"""In characters. The index reads the whole list of a character's places again for each time that a phrase has it."""
_BETWEEN_WORDS = re.compile(rf"[\s{STOPS}、,;]+")
_WIDE = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}
_SPELLED = f"[^ {BREAK}{UNSPACED}]"


@dataclass(frozen=True)
class Word:
    """A run of text that is sought whole, such as 文學, Semenaya or 2006-01-001."""

    text: str

    @cached_property
    def tokens(self) -> list[str]:
        """Empty for punctuation."""
        return by_word(self.text).split() if self.letters else []

    @cached_property
    def letters(self) -> list[str]:
        return by_character(self.text).split()

    @cached_property
    def is_prefix(self) -> bool:
        """Whether it also finds longer words, as farm finds farming. A number finds only itself."""
        last = self.tokens[-1]
        return len(last) >= SHORTEST_PREFIX and not last.isdigit() and not HAS_UNSPACED.match(last)

    @property
    def phrase(self) -> str:
        """In the syntax of FTS5. Tokens hold no quote, so nothing needs escaping."""
        return f'"{" ".join(self.tokens)}"{" *" if self.is_prefix else ""}'

    @property
    def spelled_out(self) -> str:
        """The phrase that finds it anywhere in a title, also inside another word."""
        return f'"{" ".join(self.letters)}"'

    @property
    def widths(self) -> set[str]:
        """Punctuation as it was typed, and in half and full width."""
        narrow = unicodedata.normalize("NFKC", self.text)
        return {self.text, narrow, narrow.translate(_WIDE)} if narrow.strip() else {self.text}

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        """Finds in the output of ``by_word`` what ``phrase`` finds in the index."""
        end = f"{_SPELLED}*" if self.is_prefix else "(?![^ ])"
        return re.compile(f"(?<![^ ]){' +'.join(self.tokens)}{end}")

    @cached_property
    def spelled_pattern(self) -> re.Pattern[str]:
        """Finds in the output of ``by_character`` what ``spelled_out`` finds in the index."""
        return re.compile(" +".join(self.letters))


def words_of(text: str) -> list[Word]:
    """Punctuation is sought only when there is nothing else."""
    words = [word for word in map(Word, _BETWEEN_WORDS.split(text)) if word.tokens]
    return words or [Word(piece) for piece in text.split()]
