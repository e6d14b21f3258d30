"""MathML to Typst maths. Anything unknown raises: a formula is printed right or not at all."""

import functools
import re
from xml.etree.ElementTree import Element, fromstring

from .mathml import FormulaError, mathml

# An empty comment parts two tokens without the space that Typst would print beside a word or a bar.
GLUE = "/**/"
NOTHING = "#none"

_INVISIBLE = "\u2061\u2062\u2063"
_PRIMES = {"′": 1, "″": 2, "‴": 3, "⁗": 4}
_ACCENTS = {"¯": "macron", "ˆ": "hat", "^": "hat", "˜": "tilde", "˙": "dot", "¨": "dot.double"}
_ACCENTS |= {"\u20d7": "arrow", "→": "arrow", "ˇ": "caron", "\u0302": "hat", "\u030a": "circle"}
_BRACES = {"⏟": "underbrace", "⏞": "overbrace"}
_RULES = "\u0332_‾"
_LARGE = "∑∏⋃⋂∫∬"
_DELIMITERS = "()[]{}|‖⟨⟩⌊⌋⌈⌉"
_SPACED = ("mtd", "mspace", "mtable", "mpadded")  # whose style holds spacing and nothing else
_KNOWN_ATTRIBUTES = {
    *("accent", "accentunder", "display", "displaystyle", "form", "largeop", "linethickness"),
    *("lspace", "mathvariant", "maxsize", "minsize", "movablelimits", "notation", "rspace"),
    *("scriptlevel", "stretchy", "style", "symmetric", "width"),
}


@functools.lru_cache(maxsize=20_000)
def typst_maths(latex: str, display: bool) -> str:
    root = fromstring(mathml(latex, display))
    try:
        for element in root.iter():
            styled = "style" in element.attrib and element.tag not in _SPACED
            if styled or element.attrib.keys() - _KNOWN_ATTRIBUTES:
                raise FormulaError(f"<{element.tag}> with {element.attrib} is not supported")
        return _row(list(root))
    except FormulaError as error:
        raise FormulaError(f"${latex}$: {error}") from None


def quoted(text: str) -> str:
    """A Typst string: the only way in which prose reaches the page."""
    plain = re.sub(r"[\x00-\x1f\x7f]", " ", text)
    return '"' + plain.replace("\\", "\\\\").replace('"', '\\"') + '"'


@functools.cache
def _glyph(character: str) -> str:
    return character if character.isalnum() else f"\\u{{{ord(character):x}}}"


def _row(elements: list[Element]) -> str:
    return GLUE.join(filter(None, map(_emit, elements))) or NOTHING


def _argument(element: Element) -> str:
    return _emit(element) or NOTHING


def _emit(element: Element) -> str:
    text, children = element.text or "", list(element)
    match element.tag:
        case "mi":
            return _identifier(text, element.get("mathvariant") == "normal")
        case "mn":
            return text if re.fullmatch(r"\d+(\.\d+)?", text) else quoted(text)
        case "mtext":
            return quoted(text)
        case "mo":
            return _operator(element)
        case "mspace":
            width = re.search(
                r"-?[\d.]+(em|pt|cm|mm)", element.get("width", element.get("style", ""))
            )
            return f"#h({width[0]});" if width else ""
        case "mrow":
            return _styled(element, _fenced(children) if _is_fenced(children) else _row(children))
        case "mfrac":
            top, bottom = map(_argument, children)
            if element.get("linethickness") == "0":
                return _styled(element, f"vec(delim: #none, {top}, {bottom})")
            return _styled(element, f"frac({top}, {bottom})")
        case "msqrt":
            return f"sqrt({_row(children)})"
        case "mroot":
            return f"root({_argument(children[1])}, {_argument(children[0])})"
        case "msub" | "msup" | "msubsup":
            return _scripts(element.tag, children)
        case "munder" | "mover" | "munderover":
            return _stacked(element, children)
        case "mtable":
            return _table(element)
        case "menclose" if element.get("notation") == "box":
            return f"#boxed(${_row(children)}$);"
        case "mpadded" if element.attrib.keys() == {"style"}:
            return _row(children)
        case "mphantom":
            return f"#hide(${_row(children)}$);"
    raise FormulaError(f"<{element.tag}> is not supported")


def _identifier(text: str, upright: bool) -> str:
    name = text.rstrip("\ufe00\ufe01")
    if len(name) != 1:
        return quoted(name)
    if name == ":":  # \colon
        return "#h(0.1em);" + 'class("normal", :)' + "#h(0.33em);"
    if not name.isalnum():
        return f'class("normal", {_glyph(name)})'
    return f"upright({name})" if upright else name


def _operator(element: Element) -> str:
    text = element.text or ""
    left, right = element.get("lspace"), element.get("rspace")
    if text in _INVISIBLE:
        return f"#h({left});" if text == "\u2061" and left not in (None, "0") else ""
    if text in _PRIMES:
        return f"primes(#{_PRIMES[text]})"
    if len(text) == 2 and text[1] == "\u0338":
        return f'class("relation", cancel({_glyph(text[0])}))'
    if len(text) != 1:
        return f"op({quoted(text)})"
    glyph = _glyph(text)
    if size := element.get("minsize"):
        return f"stretch({glyph}, size: #{size})"
    if text in _LARGE or text in "()⟨⟩{}":
        return glyph
    if text in _DELIMITERS + "." or (right == "0" and (left == "0" or text == ",")):
        return f'class("normal", {glyph})'
    return f'class("relation", {glyph})' if text == "∣" else glyph


def _is_fenced(children: list[Element]) -> bool:
    """\\left and \\right, and matrices: the only delimiters that are left free to grow."""
    return len(children) >= 2 and all(
        end.tag == "mo"
        and (end.text or "") in _DELIMITERS + "\u2063"
        and end.get("stretchy") != "false"
        and "minsize" not in end.attrib
        for end in (children[0], children[-1])
    )


def _fenced(children: list[Element]) -> str:
    first, *inside, last = children
    middle = [
        f"mid({_glyph(child.text or '')})" if child.get("stretchy") == "true" else _emit(child)
        for child in inside
    ]
    left, right = (
        "#h(0.05em);" if end.text == "\u2063" else f'class("{role}", {_glyph(end.text or "")})'
        for end, role in ((first, "opening"), (last, "closing"))
    )
    if inside and inside[0].tag == "mtable":
        middle = ["#h(0.12em);", *middle, "#h(0.12em);"]
    return f"lr({GLUE.join(filter(None, [left, *middle, right]))})"


def _styled(element: Element, body: str) -> str:
    style = element.get("displaystyle")
    if element.get("scriptlevel", "0") != "0":
        return f"script({body})"
    return body if style is None else f"{'display' if style == 'true' else 'inline'}({body})"


def _scripts(tag: str, children: list[Element]) -> str:
    places = {"msub": ["br"], "msup": ["tr"], "msubsup": ["br", "tr"]}[tag]
    scripts = [f"{at}: {_argument(part)}" for at, part in zip(places, children[1:], strict=True)]
    return f"attach({_argument(children[0])}, {', '.join(scripts)})"


def _stacked(element: Element, children: list[Element]) -> str:
    base, mark = _argument(children[0]), children[1].text or ""
    if children[1].tag == "mo" and element.tag != "munderover":
        if mark in _BRACES:
            return f"{_BRACES[mark]}({base})"
        if mark in _RULES:
            return f"{'overline' if element.tag == 'mover' else 'underline'}({base})"
        if element.get("accent") == "true":
            if mark not in _ACCENTS:
                raise FormulaError(f"the accent {mark!r} is not supported")
            return f"accent({base}, {_ACCENTS[mark]})"
    places = {"munder": ["b"], "mover": ["t"], "munderover": ["b", "t"]}[element.tag]
    # An extensible arrow pads each label with a strut, which Typst's stretch makes needless.
    labels = [part[0] if _has_strut(part) else part for part in children[1:]]
    scripts = ", ".join(f"{at}: {_argument(part)}" for at, part in zip(places, labels, strict=True))
    symbol = children[0].text or ""
    if symbol and symbol in _LARGE:
        return f"attach({base}, {scripts})"
    if any(map(_has_strut, children[1:])):
        return f'class("normal", attach(limits(stretch({base})), {scripts}))'
    return f"attach(limits({base}), {scripts})"


def _has_strut(element: Element) -> bool:
    return element.tag in ("munder", "mover") and element[1].tag == "mspace"


def _table(table: Element) -> str:
    rows = [list(row) for row in table]
    width = max(map(len, rows))
    styles = [next(row[j] for row in rows if j < len(row)).get("style", "") for j in range(width)]
    if any("border" in cell.get("style", "") for cell in table.iter()):
        raise FormulaError("rules in an array are not supported: use a Markdown table")
    if any(cell.tag != "mtd" for row in rows for cell in row):
        raise FormulaError("numbered equations are not supported: use aligned")
    size = "display" if table.get("displaystyle") == "true" else "inline"
    # A column with no padding on its left continues the one before it, as in `aligned`.
    joined = ["padding-left: 0" in style and j > 0 for j, style in enumerate(styles)]
    sides = {"right" if "end" in s else "left" if "start" in s else "center" for s in styles}
    side = "right" if any(joined) else sides.pop() if len(sides) == 1 else "center"
    lines = []
    for row in rows:
        line = ""
        for j in range(width):
            body = _row(list(row[j])) if j < len(row) else NOTHING
            # As in TeX, an empty atom gives a leading = or + its usual spacing.
            line += f'&{size}(""{GLUE}{body})' if joined[j] else ", " * (j > 0) + f"{size}({body})"
        lines.append(line)
    airy = size == "display" or table.find(".//mfrac") is not None
    gaps = f"row-gap: #{0.55 if airy else 0.2}em, column-gap: #{2 if any(joined) else 0.9}em"
    return f"mat(delim: #none, align: #{side}, {gaps}, {'; '.join(lines)})"
