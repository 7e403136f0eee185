"""A reader that turns YAML into a tree of texts, each of which knows its line.

Only PyYAML's parser is used. Its typing of scalars would misread this data (1e3 as a string, 010 as
8, 1:30 as 90, `no` as false), and it lets a repeated key win in silence.

Users paste mathematics, whose brackets, commas and dashes mean something else in YAML. So
`for_yaml` hides those characters before the parser runs, and `as_pasted` brings them back.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import yaml

from fuzzyrank.errors import InputError, located, quoted, unknown, warn
from fuzzyrank.formats.text import read_text
from fuzzyrank.grammar.numbers import NESTED, refuse_decimal_commas
from fuzzyrank.grammar.typography import plain_name

# YAML gives brackets, commas and dashes its own meaning, so it sees these noncharacters instead.
_PUNCTUATION = "[]{},-"
_STAND_INS = "\ufdd0\ufdd1\ufdd2\ufdd3\ufdd4\ufdd5"
_HIDE = str.maketrans(_PUNCTUATION, _STAND_INS)
_SHOW = str.maketrans(_STAND_INS, _PUNCTUATION)

_VALUES = r"[ \d.,;+\-−–/eE×^]++"
_MATHEMATICS = re.compile(
    rf"\{{{_VALUES}\}}|[⟨〈<]{_VALUES}[⟩〉>]"  # a fuzzy number
    rf"|(?=[{{⟨〈<]){NESTED}|(?=\[){NESTED}(?=[ \t]*[^\s#,\]}}])"  # one with inner brackets
    rf"|\[{_VALUES}\](?=[ \t]*[^\s#,\]}}])"  # one that starts an expression
    r"|(?<=[^\W\d])\[[^\[\]\n]+\]|(?<=_)\{[\w, -]+\}"  # an index
)
# The minus that starts a row or an objective, after the dash of its list or after its name.
_MINUS = re.compile(
    r"^( *- +|(?: *- | +)(?!(?i:subject.to|s\.?t\.?|constraints):)[^:#\n]+: +"
    r"|(?i:max|min)[a-z]*: +)-(?= +\S)",
    re.MULTILINE,
)
_UP_TO_THE_NEXT_KEY = r"(?:\n(?![^\W\d][\w. ]*(?<!\d):(?:\s|$)|---\s*\Z).*)*"  # of the top level
_TABLE = re.compile(
    r"^((?:transportation|assignment|network)[ \t]*:)[ \t]*(?:[|>][+-]?)?[ \t]*(?:(?<=\s)#.*)?$"
    f"({_UP_TO_THE_NEXT_KEY})",
    re.IGNORECASE | re.MULTILINE,
)
_SENSE_KEY = re.compile(r"m(?:ax|in)(?:imi[sz]e)?", re.IGNORECASE)
FOR_SEVERAL_OBJECTIVES = (
    "For several objectives, give each a name under the key 'objectives', as in "
    "'objectives: {z1: {maximize: 2 x + y}, z2: {minimize: x + 3 y}}'"
)
_OBJECTIVES = re.compile(rf"^objectives[ \t]*:.*{_UP_TO_THE_NEXT_KEY}", re.I | re.MULTILINE)
# The table of one objective. It ends at the next key that is not indented more than its own.
_INNER_TABLE = re.compile(
    r"^(?P<indent> +)(?P<key>(?:transportation|assignment|network)[ \t]*:)"
    r"[ \t]*(?:[|>][+-]?)?[ \t]*(?:(?<=\s)#.*)?$"
    r"(?P<lines>(?:\n(?!(?!(?P=indent) ) +[^\s:#][^:#\n]*:(?:\s|$)).*)*)",
    re.IGNORECASE | re.MULTILINE,
)
_KEY_OF_AN_OBJECTIVE = re.compile(
    r"\s*(?:(?:max|min|transport)[a-z]*|assignment|network|sense|weight|best|worst) *:", re.I
)

MAX_DEPTH = 30
MAX_ALIASED = 1_000_000  # values, and tens of characters, that aliases may add

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


def for_yaml(text: str) -> str:
    """Return a file's text as YAML can parse it, with the punctuation of mathematics hidden."""
    # A table's lines may be indented in any way, or not at all, as they were pasted.
    text = _TABLE.sub(lambda match: f"{match[1]} |1" + match[2].replace("\n", "\n "), text)
    text = _OBJECTIVES.sub(lambda match: _INNER_TABLE.sub(_as_block, match[0]), text)
    text = _MINUS.sub(lambda match: match[1] + "-".translate(_HIDE), text)
    return _MATHEMATICS.sub(lambda match: match[0].translate(_HIDE), text)


def _as_block(table: re.Match[str]) -> str:
    """Return the table of one objective as a block of text, with each line below its key."""
    indent = table["indent"]
    if _KEY_OF_AN_OBJECTIVE.match(table["lines"]):  # "network" is the objective's own name
        return f"{indent}{table['key']}{_INNER_TABLE.sub(_as_block, table['lines'])}"
    return f"{indent}{table['key']} |1" + table["lines"].replace("\n", f"\n{indent} ")


def as_pasted(scalar: str) -> str:
    """Return a value with the punctuation that `for_yaml` hid."""
    return scalar if scalar.isascii() else scalar.translate(_SHOW)


class Text(str):
    """A single value, with its place as "file:line"."""

    place: str

    @classmethod
    def at(cls, place: str, text: str) -> "Text":
        node = cls(text)
        node.place = place
        return node

    @property
    def start(self) -> tuple[str, int]:
        """The file of a block, and the number of its first line, which is below its | sign.

        A text in a Python dict is like a file of its own.
        """
        file, _, line = self.place.rpartition(":")
        return (file, int(line) + 1) if line.isdigit() else (self.place, 1)

    def lines(self) -> list["Text"]:
        """Return the lines of a block, each with its own place."""
        file, first = self.start
        numbered = enumerate(self.split("\n"), start=first)
        return [Text.at(f"{file}:{number}", text) for number, text in numbered]


class Items(list["Node"]):
    """A list, with its place."""

    place: str
    tight = False  # whether no space followed any comma


class Fields(dict[Text, "Node"]):
    """A mapping, with its place."""

    place: str


Node: TypeAlias = Text | Items | Fields


def read_yaml(path: Path) -> Node:
    """Return the tree of a YAML file."""
    return parse_yaml(read_text(path), path)


def parse_yaml(text: str, path: Path) -> Node:
    """Return the tree of a YAML text. Its nodes have their places in the file `path`."""
    text = for_yaml(text)
    try:
        return _TreeBuilder(text, path).document()
    except yaml.MarkedYAMLError as error:
        raise _not_yaml(error, text, path) from None
    except yaml.YAMLError as error:
        raise InputError(f"not valid YAML: {error}; save it as plain text", str(path)) from None


def _not_yaml(error: yaml.MarkedYAMLError, text: str, path: Path) -> InputError:
    """Return the parser's error with its line and a remedy."""
    line = 1
    remedy = "check the brackets and the indentation, and quote text that holds [ { : or #"
    mark = error.problem_mark
    if mark:
        last_line = text.rstrip().count("\n") + 1
        line = min(mark.line + 1, last_line)
        lines = text.split("\n")
        if mark.line < len(lines) and "\t" in lines[mark.line]:
            remedy = "indent with spaces, not tabs"

    context = ""
    if error.context and error.context_mark:
        context = f" {error.context} from line {error.context_mark.line + 1}"
    return InputError(f"not valid YAML: {error.problem}{context}; {remedy}", f"{path}:{line}")


class _TreeBuilder:
    """A walk through the events of PyYAML's parser, which builds the tree.

    An alias repeats a part of the tree, so a small file could stand for a huge one. The builder
    keeps count of the size and the depth, and refuses too much of either.
    """

    def __init__(self, text: str, path: Path) -> None:
        self._text = text
        self._path = path
        self._events: Iterator[Any] = iter(yaml.parse(text, Loader=_LOADER))
        self._anchors: dict[str, tuple[Node, int, int]] = {}  # each node, with its size and height
        self._unused_anchors: dict[str, str] = {}  # of texts, with their places
        self._size = 0  # of the tree so far, in values and tens of characters
        self._aliased = 0  # the part of that size which aliases added
        self._deepest = 0  # the greatest depth within the node that is being read
        self._rejoined = False  # whether the last value was put together from pieces

    def document(self) -> Node:
        """Return the root of the file's one document."""
        next(self._events)  # the start of the stream
        if isinstance(next(self._events), yaml.StreamEndEvent):
            raise InputError("it is empty; `fuzzyrank init DIR` writes examples", f"{self._path}:1")
        root = self._node(next(self._events), depth=0, in_flow=False)
        next(self._events)  # the end of the document
        event = next(self._events)
        # A last line of --- starts a second document too, but an empty one.
        has_more = not isinstance(event, yaml.StreamEndEvent)
        if has_more and self._node(next(self._events), depth=0, in_flow=False):
            raise InputError(
                "a second document starts here; give it its own file", self._place(event)
            )
        # A row that was copied from LaTeX may start with &, and YAML then takes its first term.
        for anchor, place in self._unused_anchors.items():
            warn(
                f"{place}: YAML reads &{as_pasted(anchor)} as a label, and leaves it out; if it "
                "belongs to the text, remove the &"
            )
        return root

    def _place(self, event: Any) -> str:
        return f"{self._path}:{event.start_mark.line + 1}"

    def _node(self, event: Any, depth: int, in_flow: bool) -> Node:
        """Return the node that starts with an event.

        `in_flow` says that it is inside [ ] or { }.
        """
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event, depth)
        self._reach(depth, event)
        if event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            raise InputError(
                f"the tag {quoted(event.tag)} means nothing here; remove it", self._place(event)
            )
        size_before = self._size
        deepest_outside = self._deepest
        self._deepest = depth
        node: Node
        if isinstance(event, yaml.ScalarEvent):
            node = Text(as_pasted(self._whole_scalar(event) if in_flow else event.value))
            self._size += len(node) // 10
        elif isinstance(event, yaml.SequenceStartEvent):
            node = self._items(event, depth + 1)
        else:
            node = self._fields(event, depth + 1)
        node.place = self._place(event)
        self._size += 1
        if event.anchor:
            self._anchors[event.anchor] = node, self._size - size_before, self._deepest - depth
            if isinstance(node, Text):
                self._unused_anchors[event.anchor] = node.place
        self._deepest = max(self._deepest, deepest_outside)
        return node

    def _reach(self, depth: int, event: Any) -> None:
        """Note that the tree reaches this depth, and refuse one that is too deep."""
        if depth > MAX_DEPTH:
            raise InputError(
                f"it nests deeper than {MAX_DEPTH} levels; flatten it", self._place(event)
            )
        self._deepest = max(self._deepest, depth)

    def _alias(self, event: Any, depth: int) -> Node:
        """Return the node that an alias such as *costs repeats."""
        if event.anchor not in self._anchors:
            raise InputError(
                f"*{event.anchor} names no anchor above it; quote text that starts with *",
                self._place(event),
            )
        self._unused_anchors.pop(event.anchor, None)
        node, size, height = self._anchors[event.anchor]
        self._reach(depth + height, event)
        self._size += size
        self._aliased += size
        if self._aliased > MAX_ALIASED:
            raise InputError(
                f"aliases expand to over {MAX_ALIASED:,} values; use fewer", self._place(event)
            )
        return node

    def _whole_scalar(self, event: Any) -> str:
        """Return a value inside [ ] or { }, up to its closing round bracket.

        There, YAML splits `f(a=1, b=2)` and `(5, 8, 2, 5)` at their commas. This undoes that.
        """
        if event.style or event.value.count("(") <= event.value.count(")"):
            return str(event.value)
        unclosed = event.value.count("(") - event.value.count(")")
        last = event
        while unclosed > 0:
            last = next(self._events)
            if not isinstance(last, yaml.ScalarEvent):
                raise InputError(
                    f"{quoted(event.value)} lacks its ')'; close it", self._place(event)
                )
            unclosed += last.value.count("(") - last.value.count(")")
        self._rejoined = True
        return " ".join(self._text[event.start_mark.index : last.end_mark.index].split())

    def _items(self, start: Any, depth: int) -> Items:
        items = Items()
        for event in self._events:
            if isinstance(event, yaml.SequenceEndEvent):
                break
            items.append(self._node(event, depth, bool(start.flow_style)))
        if start.flow_style and event.end_mark:
            written = self._text[start.start_mark.index : event.end_mark.index]
            with located(self._place(start)):
                refuse_decimal_commas(written[1:-1], written)
            items.tight = not re.search(r",\s", written)
        return items

    def _fields(self, start: Any, depth: int) -> Fields:
        """Return the mapping that starts with an event, and refuse a key that comes twice."""
        fields = Fields()
        merged = Fields()
        for event in self._events:
            if isinstance(event, yaml.MappingEndEvent):
                break
            key = self._node(event, depth, in_flow=False)
            self._rejoined = False
            value = self._node(next(self._events), depth, bool(start.flow_style))
            if self._rejoined and isinstance(value, Text):
                next(self._events)  # YAML took the last piece for a key, and gave it no value
            if not isinstance(key, Text):
                raise InputError("a key must be a name; quote it if it holds brackets", key.place)
            if key == "<<":
                # YAML's merge key adds the fields of other mappings. Earlier ones win.
                others = value if isinstance(value, Items) else [value]
                for other in others:
                    merged = Fields(as_fields(other, "what << merges") | merged)
            elif key in fields:
                earlier_key = next(other for other in fields if other == key)
                first = earlier_key.place.rpartition(":")[2]
                remedy = "keep one"
                if _SENSE_KEY.fullmatch(key):
                    remedy += f". {FOR_SEVERAL_OBJECTIVES}"
                raise InputError(
                    f"{quoted(key)} is also given on line {first}; {remedy}", key.place
                )
            else:
                fields[key] = value
        return Fields(merged | fields) if merged else fields


def texts_in(node: Node | None) -> Iterator[Text]:
    """Yield every text in a node, with the keys of a mapping before its values."""
    if isinstance(node, Text):
        yield node
    elif isinstance(node, Fields):
        yield from node
        for value in node.values():
            yield from texts_in(value)
    elif node is not None:
        for item in node:
            yield from texts_in(item)


def is_empty(node: Node) -> bool:
    """Return whether a node has no value, which YAML also writes as ~ or null."""
    return not node or node in ("~", "null")


def as_text(node: Node, what: str) -> Text:
    if not isinstance(node, Text) or not node.strip():
        raise InputError(f"{what} must be a single value; write it after the colon", node.place)
    return node


def as_fields(node: Node, what: str) -> Fields:
    if not isinstance(node, Fields):
        raise InputError(
            f"{what} must be a mapping; write lines of the form 'key: value'", node.place
        )
    return node


def as_flag(node: Node, what: str) -> bool:
    flags = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
    word = fold_key(as_text(node, what))
    if word not in flags:
        raise InputError(f"{what} is true or false, not {quoted(word)}", node.place)
    return flags[word]


def fold_key(key: str) -> str:
    """Return a key in lower case and with underscores, so that "Subject To" is subject_to."""
    return re.sub(r"[\s_-]+", "_", plain_name(key).strip().casefold())


def keyed(fields: Fields, spellings: Mapping[str, Sequence[str]]) -> dict[str, Node]:
    """Return the fields under their standard keys, and refuse an unknown or a repeated key.

    `spellings` maps each standard key to its other spellings.
    """
    standard = {fold_key(s): key for key, others in spellings.items() for s in (key, *others)}
    result: dict[str, Node] = {}
    for written, value in fields.items():
        key = standard.get(fold_key(written))
        if key is None:
            raise unknown("key", written, spellings, written.place)
        if key in result:
            raise InputError(
                f"{quoted(written)} gives '{key}' a second time; keep one", written.place
            )
        result[key] = value
    return result
