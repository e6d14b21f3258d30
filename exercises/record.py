"""What `sheets.json` holds: everything needed to print and mark an exam, and nothing to redraw."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from ..templates.words import Language

FORMAT = 1

ShapeKind = Literal["region", "level", "dashed", "line", "path", "arrow", "dot", "label"]
AnswerKind = Literal["number", "vector", "matrix", "set", "interval", "expression", "choice"]


@dataclass(frozen=True)
class Shape:
    kind: ShapeKind
    coordinates: str  # "x₀ y₀ x₁ y₁ …"
    label: str = ""


@dataclass(frozen=True)
class Drawing:
    window: tuple[float, float, float, float]  # left, right, bottom, top
    equal: bool
    axes: tuple[str, str]
    shapes: tuple[Shape, ...]


@dataclass(frozen=True)
class Answer:
    """A short answer. `value` holds exact numbers and expressions as text, nested by kind."""

    id: str  # "2b": the second answer of question 2
    question: str
    name: str
    label: str
    kind: AnswerKind
    value: Any
    text: str  # as one would type it
    latex: str
    points: float
    tolerance: float = 0.0  # absolute, for an answer asked to so many digits
    variables: tuple[str, ...] = ()
    options: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Part:
    """A question with its solution or, without a number, the text that comes before some."""

    statement: str
    solution: str = ""
    question: str = ""
    number: int | None = None
    points: float = 0.0


@dataclass(frozen=True)
class Exercise:
    family: str
    level: int
    title: str
    points: float
    statement: str
    solution: str
    answers: tuple[Answer, ...]
    parts: tuple[Part, ...]
    figures: Mapping[str, Drawing]


@dataclass(frozen=True)
class Sheet:
    id: str
    exercises: tuple[Exercise, ...]
    name: str = ""


@dataclass(frozen=True)
class Heading:
    """What every sheet of a set shares."""

    title: str
    kind: Literal["exam", "td"]
    language: Language
    institution: str = ""
    course: str = ""
    date: str = ""
    duration: str = ""
    instructions: str = ""
    paper: Literal["a4", "letter"] = "a4"
    answer_space: float = 0.0  # centimetres under each question


@dataclass(frozen=True)
class Record:
    heading: Heading
    sheets: Sequence[Sheet]
