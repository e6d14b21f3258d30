import io
import string
import unicodedata

import pypdf
import pytest
import sympy as sp

from talweg.exercises.authoring import Rounded, column
from talweg.exercises.authoring.notation import Notation
from talweg.exercises.authoring.printer import latex
from talweg.exercises.markdown import parse
from talweg.exercises.proofread import faults
from talweg.exercises.record import Exercise, Heading, Part, Sheet
from talweg.exercises.writers.mathml import FormulaError
from talweg.exercises.writers.pdf import compile_pdf, typst_source
from talweg.exercises.writers.typst_maths import quoted, typst_maths
from talweg.exercises.writers.widths import formula_width, table_width

x, y = sp.symbols("x y")
half = sp.Rational(1, 2)
EN = Notation("en")


def exercise(text):
    return Exercise("f", 1, "T", 1, text, "", (), (Part(text),), {})


@pytest.mark.parametrize(
    ("value", "french", "english"),
    [
        (sp.Interval.open(0, 2), r"\left]0\,;\, 2\right[", r"\left(0, 2\right)"),
        (sp.Interval(0, sp.oo), r"\left[0\,;\, +\infty\right[", r"\left[0, +\infty\right)"),
        (Rounded(0.12345), "0{,}123", "0.123"),
        (Rounded(0.9996), "1{,}00", "1.00"),
        (Rounded(12345.0, 2), r"1{,}2 \times 10^{4}", r"1.2 \times 10^{4}"),
        (
            frozenset({column(1, 0), column(-1, 2)}),
            r"\{(-1\,;\, 2)\,;\, (1\,;\, 0)\}",
            r"\{(-1, 2), (1, 0)\}",
        ),
        (1 - x, "1 - x", "1 - x"),
    ],
)
def test_each_language_has_its_conventions(value, french, english):
    assert (latex("fr", value), latex("en", value)) == (french, english)


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (EN.combination((1, -1, 0, -3), ("x", "y", "z", "")), "x -y -3"),
        (EN.combination((0, 0), "xy"), "0"),
        (EN.term(-1, x - 2), "-(x - 2)"),
        (EN.term(y + 1, "x"), "(y + 1) x"),
        (EN.term(2, half), r"2 \times \frac{1}{2}"),
        (EN.power(-3), "(-3)^{2}"),
        (EN.power(half, "k"), r"\left(\frac{1}{2}\right)^{k}"),
        (EN.minus(1, -2), "1 - (-2)"),
        (EN.at(x**2 - 3 * x * y, (x, y), (-1, 2)), r"(-1)^{2} - 3 \times (-1) \times 2"),
    ],
)
def test_signs_and_brackets(written, expected):
    assert written == expected


@pytest.mark.parametrize(
    "text",
    ["$1x$", "$x + -3$", "$2x + 0y$", "$x^{1}$", "$0.333333$", "$123456 x$", "$x$ $", "$2 3$"],
)
def test_the_proofreader_finds_each_kind_of_fault(text):
    assert list(faults(exercise(text), "en", calculator=False))


def test_the_proofreader_knows_french():
    assert len(list(faults(exercise("Soit the $0.5$: oui"), "fr", calculator=False))) == 3
    assert not list(faults(exercise("Soit $x_1 y + 10 x = 0{,}5$\u00a0: oui"), "fr", False))


def test_maths_survives_tables_and_lists():
    table, display = parse("| $|x|$ | b |\n|---|---|\n| 1 | 2 |\n\n$$\n- x\n$$")
    assert table.children[0].children[0].children[0].text == "|x|"
    assert (display.kind, display.text) == ("display", "- x")


@pytest.mark.parametrize(
    "formula", [r"\frac{1}{2", r"\alpah", r"\color{red} x", r"\begin{array}{c|c}a&b\end{array}"]
)
def test_what_cannot_be_printed_faithfully_is_refused(formula):
    with pytest.raises(FormulaError):
        typst_maths(formula, False)


@pytest.mark.parametrize(
    ("formula", "symbols"),
    [
        (r"\left]0,1\right[", "]0,1["),
        (r"a/b + (c, d; e)", "a/b+(c,d;e)"),
        (r"\|-x\| \le \min_t f(t)", "‖−x‖≤mintf(t)"),
        (r"\begin{pmatrix} 1 & -2 \end{pmatrix} \# \& \_", "(1−2)#&_"),
        (r"\text{a \$ b} 0{,}5", "a$b0,5"),
    ],
)
def test_the_page_holds_each_symbol_in_order(formula, symbols):
    source = typst_source(
        Heading("", "td", "en"), Sheet("", (exercise(f"@ ${formula}$ @"),)), False
    )
    page = pypdf.PdfReader(io.BytesIO(compile_pdf(source))).pages[0].extract_text()
    assert "".join(unicodedata.normalize("NFKC", page).split("@")[1].split()) == symbols


@pytest.mark.parametrize("solved", [False, True])
def test_a_heading_and_its_opening_line_are_never_left_at_the_foot_of_a_page(solved):
    tall = r"$$\begin{pmatrix} 1 \\ 2 \\ 3 \\ 4 \\ 789 \end{pmatrix}$$"
    parts = (Part(f"Minimise\n{tall}"), Part("Ask", "Answer", "q", 1, 1))
    second = Exercise("f", 1, "Second", 1, "", "", (), parts, {})
    sheet = Sheet("", (exercise("filler"), second))
    source, first_pages = typst_source(Heading("", "td", "en"), sheet, solved), set()
    for height in range(500, 660, 12):
        pdf = compile_pdf(source.replace('#"filler";', f"#block(height: {height}pt)[filler]"))
        page = pypdf.PdfReader(io.BytesIO(pdf)).pages[0].extract_text()
        first_pages.add(("Second" in page, "789" in page))
    assert first_pages == {(True, True), (False, False)}


def test_nothing_is_wider_than_the_bound_that_spares_its_measuring():
    letters = [*string.ascii_letters, *string.digits, *"àéêîïôù’.,;:()[]-"]
    formulas = [rf"\text{{{letter * 9}}}" for letter in letters]
    signs = r"\alpha \lambda \mu \rho \omega \nabla \partial \infty + = \le \times \in , ; : | \| ("
    signs += r" \iff \implies \longmapsto \sum \iint \dots \min \qquad \colon \mid \notin '"
    formulas += [f"1 {sign} " * 9 + "1" for sign in (*signs.split(), *string.ascii_letters)]
    formulas += [
        r"x_{12345}^{m} \frac{1}{1234} \sqrt{\frac{1}{2}} \boxed{1} \xrightarrow{12345} \bar{x}",
        r"\begin{pmatrix} 1 & 222 \\ 333 & 4 \\ 5 & 6 \\ 7 & 8 \end{pmatrix}",
        r"\left\{\begin{aligned} 1 &= 222 & 1 &= 2 \\ 333 &= 4 \end{aligned}\right.",
    ]
    bounded = [(f"$ {typst_maths(f, True)} $", formula_width(f, True)) for f in formulas]
    (table,) = parse("| 0 | 1111 |\n|-|-|\n| $22222$ | **3333** |")
    bounded.append(("grid(columns: 2, [0], [1111], $22222$, strong[3333])", table_width(table)))
    checks = (
        f"#context assert(measure({body}).width <= {bound * 10}pt, message: {quoted(body)})\n"
        for body, bound in bounded
    )
    style = typst_source(Heading("", "td", "en"), Sheet("", ()), False) + "#set text(10pt)\n"
    assert compile_pdf(style + "".join(checks))


def test_a_formula_too_wide_for_the_page_is_shrunk():
    wide = exercise("$$" + " + ".join(f"x_{{{n}}}" for n in range(40)) + "$$")
    source = typst_source(Heading("", "td", "en"), Sheet("", (wide,)), False)
    scales = []
    pypdf.PdfReader(io.BytesIO(compile_pdf(source))).pages[0].extract_text(
        visitor_operand_before=lambda operator, operands, matrix, _: scales.append(matrix[0])
    )
    assert 0.3 < min(scales) < 0.7
