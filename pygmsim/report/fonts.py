"""Drawing names in any script, with whatever fonts are installed."""

from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING

from .._errors import listing, warn

if TYPE_CHECKING:
    from matplotlib.text import Text


def make_legible(texts: Iterable["Text"]) -> None:
    """Give each text the fonts that its letters need.

    A letter that no installed font has is written as its code, with a warning: boxes would all
    look alike.
    """
    from matplotlib.font_manager import findfont

    lacking: dict[str, None] = {}
    for text in texts:
        if (words := text.get_text()).isascii():
            continue
        own = findfont(text.get_fontproperties())
        odd = {letter for letter in words if letter.isprintable() and not _has(own, letter)}
        families = {letter: _family_with(letter) for letter in sorted(odd)}
        if found := [family for family in families.values() if family]:
            text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *found])))
        if codes := {ord(k): f"[{ord(k):X}]" for k, family in families.items() if not family}:
            text.set_text(words.translate(codes))
            lacking[words.partition("\n")[0]] = None
    if lacking:
        warn(
            "No installed font has all the letters of some names, so figures show those letters "
            f"by their Unicode numbers: {listing(lacking, 3)}. Install a font that has them."
        )


@cache
def _family_with(letter: str) -> str | None:
    from matplotlib.font_manager import fontManager

    # The Last Resort font has every letter, as a box.
    fonts = [font for font in fontManager.ttflist if "Last Resort" not in font.name]
    fonts.sort(key=lambda font: (font.style != "normal", "Sans" not in font.name, font.name))
    plain = (font for font in fonts if font.weight in (400, "normal", "regular"))
    return next((font.name for font in (*plain, *fonts) if _has(font.fname, letter)), None)


def _has(font_file: str, letter: str) -> bool:
    from matplotlib.font_manager import get_font

    try:
        font = get_font(font_file)
    except (OSError, RuntimeError):  # It was removed or is damaged, and matplotlib still lists it.
        return False
    return font.scalable and bool(font.get_char_index(ord(letter)))
