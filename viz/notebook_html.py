"""Renders what a notebook shows as HTML."""

import base64
from importlib import resources

import jinja2

from .document import Picture, text_of
from .figures.style import RED, rendered
from .language import Language
from .notebook import blocks_of

_STYLES = {
    "pass": "color: #2e8540; font-weight: bold",
    "fail": f"color: {RED}; font-weight: bold",
    "not_checked": "color: #a87400; font-weight: bold",
    "incomplete": "color: #a87400; font-weight: bold",
    "warning": "border-left: 3px solid #e69f00; padding-left: .5em",
    "note": "opacity: .75; font-size: .9em",
}


def html_of(shown: object) -> str:
    """All text is escaped, and figures are images, so nothing in a model can become markup."""
    english, (title, *blocks) = Language("en"), blocks_of(shown)
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined)
    environment.filters |= {
        "say": english,
        "kind": lambda block: type(block).__name__,
        "cell": lambda cell: text_of(cell, english),
        "drawn": _drawn,
    }
    template = resources.files("campata.viz").joinpath("notebook.html").read_text(encoding="utf-8")
    return environment.from_string(template).render(title=title[0], blocks=blocks, styles=_STYLES)


def _drawn(picture: Picture) -> tuple[str, str]:
    """The image in base 64, or else what went wrong: a figure that fails must not take the tables with it."""
    try:
        return base64.b64encode(rendered(picture.draw, picture.height, "en", "png")).decode("ascii"), ""
    except Exception as error:
        return "", str(error) or type(error).__name__
