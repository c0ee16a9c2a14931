"""The eras by which Taiwan's records count their years."""

import re
from datetime import date
from typing import NamedTuple


class Era(NamedTuple):
    first: int
    """The Western year of its 元年."""
    years: int
    step: int = 1
    """-1 where the years count backwards."""

    def western(self, year: int) -> int:
        return self.first + (year - 1) * self.step

    def has_ended(self) -> bool:
        return self.step > 0 and self.western(self.years) < date.today().year


MINGUO = Era(1912, 288)

FIRST_SOLAR_YEAR = 1873
"""Japan took up the Western calendar in 明治6年. The Qing never did."""

_QING = {
    "順治 顺治": Era(1644, 18),
    "康熙": Era(1662, 61),
    "雍正": Era(1723, 13),
    "乾隆": Era(1736, 60),
    "嘉慶 嘉庆": Era(1796, 25),
    "道光": Era(1821, 30),
    "咸豐 咸丰": Era(1851, 11),
    "同治": Era(1862, 13),
    "光緒 光绪": Era(1875, 34),
    "宣統 宣统": Era(1909, 3),
}
_JAPAN = {
    "明治": Era(1868, 45),
    "大正": Era(1912, 15),
    "昭和": Era(1926, 64),
    "平成": Era(1989, 31),
    "令和": Era(2019, 99),
}
_REPUBLIC = {"民國前 民国前 民前": Era(1911, 300, step=-1), "民國 民国 民 roc r.o.c.": MINGUO}

ERAS = {name: era for names, era in (_QING | _JAPAN | _REPUBLIC).items() for name in names.split()}
ERA_NAME = re.compile(
    r"(?:中[華华]|大?清[朝代]?|日本|日[治據](?:時[期代])?)? ?"
    f"({'|'.join(map(re.escape, sorted(ERAS, key=len, reverse=True)))}) ?"
)


def is_lunar(era: Era, western_year: int) -> bool:
    """Whether that year's months and days follow the lunar calendar."""
    return era in _QING.values() or (era in _JAPAN.values() and western_year < FIRST_SOLAR_YEAR)
