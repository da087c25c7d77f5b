"""Text and numbers in English or Italian."""

import string
import tomllib
from functools import cache
from importlib import resources
from typing import Any

from ..model.phrases import Phrase
from ..verify.checks import CHECKS

LANGUAGES = ("en", "it")


@cache
def italian() -> dict[str, str]:
    """The Italian of each template, and of the label of each check."""
    phrases = tomllib.loads(resources.files("campata.viz").joinpath("italian.toml").read_text(encoding="utf-8"))
    return phrases | {check.english: check.italian for check in CHECKS}


class Language(string.Formatter):
    """Calling it gives a phrase in this language. Any other text is the user's, and stays as it is."""

    def __init__(self, code: str) -> None:
        if code not in LANGUAGES:
            raise ValueError(f'the language must be "en" or "it", not {code!r}')
        self.code = code

    def __call__(self, text: str) -> str:
        if isinstance(text, Phrase) and self.code == "it":
            text = self.format(italian().get(text.template, text.template), *text.arguments)
        return "".join(sign if sign.isprintable() or sign == "\u00a0" else " " for sign in text)

    def format_field(self, value: Any, format_spec: str) -> str:
        """One argument of a phrase."""
        return self(value) if isinstance(value, str) else self.decimals(format(value, format_spec))

    def decimals(self, text: str) -> str:
        """Figures with this language's decimal sign."""
        return text.replace(".", ",") if self.code == "it" else text

    def number(self, value: float, decimals: int | None = 1) -> str:
        """To so many decimals, or with None to five significant figures."""
        return self.decimals(f"{value:z.5g}" if decimals is None else f"{value:z.{decimals}f}").replace("-", "−")
