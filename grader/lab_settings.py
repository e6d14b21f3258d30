"""The keys of a lab file."""

from typing import Annotated

from pydantic import Field

from ..templates.settings import (
    Keyword,
    LanguageSetting,
    Points,
    Settings,
    Text,
)
from .assignment import MEGABYTES
from .marks.rules import MarkSettings

Seconds = Annotated[float, Field(gt=0, le=600)]
Megabytes = Annotated[int, Field(ge=64, le=65_536)]


class TaskSettings(Settings):
    algorithm: str
    points: Points = 1
    call: str | None = None
    constants: dict[str, int | float | list[float]] = Field(default_factory=dict)
    globals: dict[str, str] | list[str] = Field(default_factory=dict)
    weights: dict[str, Points] = Field(default_factory=dict)
    allow: list[str] = Field(default_factory=list)
    forbid: list[str] = Field(default_factory=list)
    time_limit: Seconds | None = None
    memory_limit: Megabytes | None = None


class LabSettings(MarkSettings):
    title: Text = ""
    language: LanguageSetting = "en"
    seed: Text | None = None
    lab: Keyword | None = None
    data: str | None = None
    allow: list[str] = Field(default_factory=list)
    forbid: list[str] = Field(default_factory=list)
    time_limit: Seconds | None = None
    memory_limit: Megabytes = MEGABYTES
    task: list[TaskSettings] = Field(default_factory=list)
