"""Functions that make a user's text stay text in each kind of output, and never act as markup."""

import re
import unicodedata

_CONTROLS = re.compile(
    "[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"
)
_MARKDOWN = re.compile(r"[\\`*\[\]<>|$&~#]|(?<![^\W_])_|_(?![^\W_])")

_GREEK_NAMES = (
    "alpha beta gamma delta varepsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau "
    "varphi chi psi omega"
)
LATEX_GREEK = {
    letter: f"\\{name}"
    for letter, name in zip("αβγδεζηθκλμνξπρστφχψω", _GREEK_NAMES.split(), strict=True)
}
_LATEX = {
    **{letter: f"${command}$" for letter, command in LATEX_GREEK.items()},
    **{char: f"\\{char}" for char in "&%$#_{}"},
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": r"\textasciigrave{}",
    '"': r"{\ttfamily\char34}", "[": "{[}", "]": "{]}", "*": "{*}",
    "ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}", "ø": r"\o{}",
    "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "ı": r"\i{}", "–": "--", "—": "---",
    "\N{NO-BREAK SPACE}": "~", "−": "$-$", "≤": r"$\le$", "≥": r"$\ge$",
    "…": r"\ldots{}", "→": r"$\to$", "∑": r"$\sum$", "×": r"$\times$",
    "⟨": r"$\langle$", "⟩": r"$\rangle$",
}  # fmt: skip
# The LaTeX command for each combining accent.
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


def printable(text: str) -> str:
    """Return a text with its control characters spelt out, so that it cannot drive the terminal."""
    return _CONTROLS.sub(lambda match: ascii(match[0])[1:-1], text)


def for_markdown(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", printable(text))


def for_latex(text: str) -> str:
    unjoined = re.sub("-(?=-)", "-\0", printable(text))  # two hyphens would become a dash
    return "".join(map(_latex_character, unjoined)).replace("\0", "{}")


def for_xml(text: str) -> str:
    """Return a text without the characters that XML forbids. Its writer escapes the rest."""
    return printable(text).replace("\ufffe", r"\ufffe").replace("\uffff", r"\uffff")


def for_matplotlib(text: str) -> str:
    return printable(text).replace("$", r"\$")


def _latex_character(char: str) -> str:
    """Return the LaTeX for one character, in a form that every engine compiles."""
    if char in _LATEX or char.isascii():
        return _LATEX.get(char, char)
    decomposed = unicodedata.normalize("NFD", char)
    letter = decomposed[0]
    marks = decomposed[1:]
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    # pdfLaTeX stops at a character that it has no font for; XeLaTeX and LuaLaTeX define \Uchar.
    return f"{{\\ifdefined\\Uchar {char}\\else U+{ord(char):04X}\\fi}}"
