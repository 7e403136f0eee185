"""From what a PDF or a LaTeX source gives, to what its reader would type."""

import re
import unicodedata

from fuzzyrank.fuzzy.arithmetic import TYPOGRAPHY

TILDE = "\u0303"

_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_STYLED_LETTERS = re.compile("[\U0001d400-\U0001d7ff\u210e０-９Ａ-Ｚａ-ｚ]")
_SYMBOLS = TYPOGRAPHY | str.maketrans(
    {
        **{chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)},  # full-width
        # Word's Symbol font.
        **{chr(0xF000 + ord(char)): char for char in "()+-="},
        **dict(zip("\uf0a3\uf0b3\uf0b4\uf0bb", "≤≥×≈", strict=True)),
        **dict.fromkeys("⪯≼⪅⪷≾", "≲"),
        **dict.fromkeys("⪰≽⪆⪸≿", "≳"),
        **dict.fromkeys("≅≃", "≈"),
        **dict.fromkeys("〈‹", "⟨"),
        **dict.fromkeys("〉›", "⟩"),
        **dict.fromkeys("⊗⊙·⋅∙∗", "×"),
        "⊕": "+", "⊖": "-", "、": ",", "。": ".", "⋯": "…", "ₗ": "L", "ᵣ": "R",
    }
)  # fmt: skip
_COMMANDS = {
    name: symbol
    for symbol, names in {
        "≤": "le leq leqq leqslant",
        "≥": "ge geq geqq geqslant",
        "≲": "preceq preccurlyeq lesssim precsim",
        "≳": "succeq succcurlyeq gtrsim succsim",
        "≈": "approx cong simeq",
        "×": "times cdot otimes odot",
        "+": "oplus",
        "-": "ominus",
        "⟨": "langle",
        "⟩": "rangle",
        "…": "dots ldots cdots",
        "∞": "infty",
        "∀": "forall",
        "∈": "in",
        "ℜ": "Re",
        " max ": "max",
        " min ": "min",
        " ": "left right big Big bigl bigr quad qquad nonumber notag displaystyle",
    }.items()
    for name in names.split()
}
# Papers name variables so, as the λ of Zimmermann's method. \pi is left out: it may be the number.
_GREEK = "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi rho sigma tau phi psi"
_COMMANDS |= dict(zip(_GREEK.split(), "αβγδεζηθκλμνξρστφψ", strict=True))
_FONT = re.compile(r"\\(?:text(?:bf|it|rm)?|math(?:bf|it|rm|frak|cal)|emph|bm)\s*\{([^{}]*)\}")
_FRACTION = re.compile(r"(/\s*)?\\[dt]?frac\s*\{([^{}]*)\}\s*\{([^{}]*)\}")
_ACCENT = re.compile(r"\\(?:wide)?tilde\s*(?:\{\s*(\w)((?:[^{}]|\{[^{}]*\})*)\}|(\w))")
_SPACING = re.compile(r"\\(?:label|tag)\{[^{}]*\}|\\[\\,;:! ]|\$|(?<!\w)&|&(?!\w)")
_BY_RANK = re.compile(r"(?<=[=≤≥≲≳≈])(?:_\{\s*[Rℜ]\s*\}|_[Rℜ]\b|_?ℜ)")


def plain_name(name: str) -> str:
    """A paper's italic 𝑥₁ is the x1 that its reader would type."""
    if name.isascii():
        return name
    name = _STYLED_LETTERS.sub(lambda match: unicodedata.normalize("NFKC", match[0]), name)
    return name.translate(_SUBSCRIPTS)


def plain_text(text: str) -> str:
    """Names in backquotes keep their symbols."""
    if text.isascii() and not re.search(r"[\\$&{_]", text):
        return text
    pieces = re.split("(`[^`]*`)", plain_name(text))
    pieces[::2] = map(_plain_mathematics, pieces[::2])
    return "".join(pieces)


def without_fonts(text: str) -> str:
    return _FONT.sub(r"\1", text)


def _plain_mathematics(text: str) -> str:
    text = without_fonts(text.translate(_SYMBOLS))
    text = _ACCENT.sub(lambda m: f" {m[1] or m[3]}{TILDE}{m[2] or ''}", text)
    text = _SPACING.sub(" ", _FRACTION.sub(_fraction, text))
    text = re.sub(r"\\([A-Za-z]+)", lambda m: _COMMANDS.get(m[1], m[0]), text)
    text = _BY_RANK.sub(" ", re.sub(r"\\([{}])", r"\1", text))
    text = re.sub("[⁻⁺]?[⁰¹²³⁴-⁹]+", lambda m: "^" + m[0].translate(_SUPERSCRIPTS), text)
    text = re.sub(r"\^\s*[{(]\s*([+-]?[0-9]+)\s*[})]", r"^\1", text)
    # A PDF sets the tilde as a character of its own, before its letter or after it.
    text = re.sub(r"(\w)˜|˜\s?(\w)", lambda m: f"{m[1] or m[2]}{TILDE}", text)
    for sharp, fuzzy in ("≤≲", "≥≳", "=≈"):
        text = text.replace(sharp + TILDE, fuzzy)
    return unicodedata.normalize("NFC", re.sub(rf"\b0{TILDE}", "0", text))


def _fraction(match: re.Match[str]) -> str:
    divided, top, bottom = match.groups()
    if not divided and re.fullmatch(r"-?[0-9.]+ [0-9.]+", f"{top} {bottom}"):
        return f" {top}/{bottom} "
    return f"{divided or ''}(({top})/({bottom}))"
