"""Sheet and lab files: TOML checked against a model, with one helpful message when it is wrong."""

import os
import re
import tomllib
import typing
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from .errors import InputError, refuse, suggest
from .reading import read_text
from .words import Language, sentences, tell

MOST_VALUES, DEEPEST = 20_000, 100
# tomllib's time and memory grow as the square of the number of parts in a.b.c
_DEEP_KEY = rf"""(?<![\w-])(?:(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+){{{DEEPEST}}}"""


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, str_strip_whitespace=True)


def _keyword(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _text(value: Any) -> Any:
    return value if isinstance(value, bool | list | dict) else str(value)


def _number(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value)
    return value.replace(",", ".") if isinstance(value, str) else value


AnyCase = BeforeValidator(_keyword)
Keyword = Annotated[str, AnyCase]
Text = Annotated[str, BeforeValidator(_text)]
Points = Annotated[float, Field(ge=0, le=10_000, allow_inf_nan=False), BeforeValidator(_number)]
LanguageSetting = Annotated[Language, AnyCase]

Model = TypeVar("Model", bound=BaseModel)


def read_settings(path: Path, model: type[Model]) -> Model:
    text = read_text(path)
    if sum(map(text.count, ",=[")) > MOST_VALUES:
        raise refuse(path, "too_many_values", limit=MOST_VALUES)
    if text.count(".") >= DEEPEST and re.search(_DEEP_KEY, text):
        raise refuse(path, "too_deep")
    try:
        try:
            return model.model_validate(_lower_keys(tomllib.loads(text)))
        except ValidationError as error:
            raise _invalid(path, model, error) from None
    except tomllib.TOMLDecodeError as error:
        raise _broken_toml(path, text, str(error)) from None
    except RecursionError:
        raise refuse(path, "too_deep") from None
    except ValueError:  # Python converts no integer of more than 4,300 digits
        raise refuse(path, "long_number") from None


def secret_seed(path: Path, written: str | None) -> str:
    """TALWEG_SEED wins over the file, so that a secret can replace a published seed."""
    seed = os.environ.get("TALWEG_SEED", "").strip() or written
    if not seed:
        raise refuse(path, "no_seed")
    return " ".join(seed.split())  # an editor's no-break space must not draw another exam


def place_of(location: Sequence[int | str]) -> str:
    """("task", 1, "points") as the teacher sees it: [[task]] no. 2, key points."""
    words: list[str] = []
    for name, following in zip(location, [*location[1:], None], strict=True):
        if isinstance(name, str) and isinstance(following, int) and not words:
            words.append(tell("errors.table_number", table=name, number=following + 1))
        elif isinstance(name, str):
            words.append(tell("errors.key", key=name))
    return ", ".join(words)


def _lower_keys(value: Any, depth: int = 0) -> Any:
    """Our own keys ignore case. Deeper ones are the teacher's names, such as A or x0."""
    if isinstance(value, list):
        return [_lower_keys(item, depth) for item in value]
    if isinstance(value, dict) and depth < 2:
        return {
            key if key.lower() in value else key.strip().lower(): _lower_keys(item, depth + 1)
            for key, item in value.items()
        }
    return value


def _broken_toml(path: Path, text: str, reason: str) -> InputError:
    found = re.search(r"line (\d+)", reason)
    lines = text.rstrip().split("\n")
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1]
    if re.search(r"[“”«»‘’\u00a0]", line):
        cure = "toml_curly"
    elif re.search(r"=\s*\d+,\d", line):
        cure = "toml_comma"
    elif "twice" in reason or "overwrite" in reason:
        cure = "toml_twice"
    else:
        cure = "toml_quotes"
    # The line itself is not quoted: it may hold the seed, and this may be a public log.
    place = tell("errors.line", number=number)
    return refuse(path, "toml", place, reason=reason.split(" (at ")[0], cure=tell(f"errors.{cure}"))


def _invalid(path: Path, model: type[BaseModel], error: ValidationError) -> InputError:
    # A misspelt key also makes the right one missing: the misspelling is the cause.
    fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    location, kind = fault["loc"], fault["type"]
    if kind == "extra_forbidden":
        key = str(location[-1])
        hint = suggest(key, _model_at(model, location[:-1]).model_fields)
        if len(location) > 1 and key in model.model_fields:
            hint = tell("errors.move_to_top")
        return refuse(path, "unknown_key", place_of(location[:-1]), key=key, hint=hint)
    if kind == "missing":
        return refuse(path, "missing_key", place_of(location[:-1]), key=location[-1])
    if kind == "list_type" and isinstance(fault["input"], dict):
        return refuse(path, "single_brackets", key=location[-1])
    known = kind if f"value_{kind}" in sentences("messages/errors") else kind.split("_")[0]
    if f"value_{known}" not in sentences("messages/errors"):
        known = "other"
    expected = tell(f"errors.value_{known}", reason=fault["msg"], **fault.get("ctx", {}))
    shown = "…" if "seed" in location else repr(fault["input"])[:60]
    return refuse(path, "bad_value", place_of(location), value=shown, expected=expected)


def _model_at(model: type[BaseModel], location: Sequence[int | str]) -> type[BaseModel]:
    for name in location:
        if isinstance(name, str):
            annotation = model.model_fields[name].annotation
            model = next(
                option
                for option in (annotation, *typing.get_args(annotation))
                if isinstance(option, type) and issubclass(option, BaseModel)
            )
    return model
