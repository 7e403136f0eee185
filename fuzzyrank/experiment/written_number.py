"""A number in a claim. It keeps the user's own text, so that 1% is never shown as 0.01."""

from typing import NamedTuple

from fuzzyrank.fuzzy.arithmetic import percent, short_text


class WrittenNumber(NamedTuple):
    value: float  # 0.01 for the text 1%
    text: str

    def __str__(self) -> str:
        return self.text

    @property
    def is_percentage(self) -> bool:
        return self.text.endswith("%")

    def in_its_form(self, found: float) -> str:
        """Return a number that was found, in % if this one is.

        It gets more digits than usual if it would otherwise look equal to this number.
        """
        usual = percent if self.is_percentage else short_text
        if usual(found) != usual(self.value):
            return usual(found)
        return f"{100 * found:.13g}%" if self.is_percentage else f"{found:.13g}"
