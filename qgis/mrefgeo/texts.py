"""What the plugin says, from the catalogs that the library's messages come from too."""
import functools
import re
from pathlib import Path

from qgis.core import QgsApplication


def language() -> str:
    code = str(QgsApplication.locale())[:2]
    return code if code in ("pt", "es") else "en"


@functools.lru_cache(maxsize=None)
def catalog(code: str) -> dict[str, str]:
    path = Path(__file__).with_name(f"{code}.po")
    return dict(re.findall(r'^msgid "(.*)"\nmsgstr "(.+)"', path.read_text(encoding="utf-8").replace('\\"', '"'), re.M)) if path.exists() else {}


def say(text: str, *values: object) -> str:
    worded = catalog(language()).get(text, text)
    return worded % values if values else worded
