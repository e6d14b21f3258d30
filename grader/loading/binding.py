"""Match a student's parameters with a problem's names, when the teacher gave no `call`."""

import ast
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from .synonyms import DOUBTFUL, HISTORY, distance, means

STOPPING = ("tol", "max_iter")
KEPT_MATCHES = 100  # bounds the search, whatever the signature

Match = dict[str, str]  # what each of the student's parameters is given


@dataclass(frozen=True)
class Parameter:
    name: str
    required: bool
    positional: bool


@dataclass(frozen=True)
class Binding:
    """A Python expression that calls the function, and the renamings to tell the student of."""

    call: str
    renamed: tuple[tuple[str, str], ...] = ()


def parameters_of(node: ast.AST) -> list[Parameter] | None:
    """None when the signature says nothing: *args, a class, an import."""
    function = node.value if isinstance(node, ast.Assign) else node
    if not isinstance(function, ast.FunctionDef | ast.Lambda) or function.args.vararg:
        return None
    signature = function.args
    ordered = signature.posonlyargs + signature.args
    required = len(ordered) - len(signature.defaults)
    return [Parameter(a.arg, i < required, True) for i, a in enumerate(ordered)] + [
        Parameter(a.arg, default is None, False)
        for a, default in zip(signature.kwonlyargs, signature.kw_defaults, strict=True)
    ]


def bindings(
    function: str,
    own: list[Parameter] | None,
    expected: Sequence[str],
    offered: Collection[str],
) -> list[Binding]:
    """Ways to call the function, the likeliest first: by name, then by position."""
    in_order = Binding(f"{function}({', '.join(expected)})")
    if own is None:
        return [in_order]
    best, *others = _by_name(own, expected)
    readings = [best, *_exchanged(best, others)[:1], _without_doubts(best, own, offered)]
    matches = [_completed(match, own, expected, offered) for match in readings]
    steppers = [mine for mine, name in matches[0].items() if name == "step" and mine != "L"]
    ordered = [parameter.name for parameter in own if parameter.positional]
    if all(name in STOPPING for name in expected[len(ordered) :]):
        by_position = dict(zip(ordered, expected, strict=False))
        is_first = _is_likelier(by_position, best, matches[0], expected)
        matches.insert(0 if is_first else len(matches), by_position)
    if "step" in expected and not steppers and any(parameter.name == "L" for parameter in own):
        # Textbooks often give the Lipschitz constant, and step by its inverse.
        inverse = _completed(best | {"L": "step"}, own, expected, offered)
        matches.insert(0, inverse | {"L": "1 / step"})
    found = [_binding(function, own, match, expected) for match in matches]
    return list(dict.fromkeys(filter(None, found))) or [in_order]


def _by_name(own: list[Parameter], expected: Sequence[str]) -> list[Match]:
    """Those that account for the most arguments first, then those with the closest names.

    Names are read together: in (Q, A), A is not the problem's A, but its constraint matrix.
    """
    distances = {
        parameter.name: {n: d for n in expected if (d := distance(parameter.name, n)) is not None}
        for parameter in own
    }
    required = {parameter.name for parameter in own if parameter.required}

    def rank(match: Match) -> tuple[int, ...]:
        return (
            -sum(name not in STOPPING for name in match.values()),
            -len(match),
            -len(required & match.keys()),
            sum(distances[mine][name] for mine, name in match.items()),
        )

    matches: list[Match] = [{}]
    for mine, names in distances.items():
        grown = [m | {mine: name} for m in matches for name in names if name not in m.values()]
        matches = sorted(matches + grown, key=rank)[:KEPT_MATCHES]
    return matches


def _is_sure(mine: str, name: str) -> bool:
    return distance(mine, name) in range(DOUBTFUL)


def _is_likelier(
    by_position: Match, named: Match, completed: Match, expected: Sequence[str]
) -> bool:
    """A wrong reading may loop for ever, and then no other is tried."""
    needed = set(expected) - set(STOPPING)
    moved = [(mine, name) for mine, name in named.items() if by_position.get(mine) != name]
    if needed - set(completed.values()):
        return all(mine != name for mine, name in moved)
    return bool(needed - set(named.values())) and not any(_is_sure(*pair) for pair in moved)


def _exchanged(best: Match, others: list[Match]) -> list[Match]:
    """One book's (rho, alpha) is another's (alpha, rho). The problem's own names stay put."""
    return [
        other
        for other in others
        if other.keys() == best.keys()
        and set(other.values()) == set(best.values())
        and all(other[mine] == name for mine, name in best.items() if mine == name)
    ]


def _without_doubts(match: Match, own: list[Parameter], offered: Collection[str]) -> Match:
    """A doubtful name may be meant to keep its default, or be another name of the problem."""
    provided = {*offered, *(parameter.name for parameter in own if not parameter.required)}
    return {
        mine: name
        for mine, name in match.items()
        if name in STOPPING or mine not in provided or _is_sure(mine, name)
    }


def _completed(
    named: Match, own: list[Parameter], expected: Sequence[str], offered: Collection[str]
) -> Match:
    """Parameters that still need a value take the problem's other names, then what is left."""
    match = dict(named)

    def pair(names: Sequence[str], fits: Callable[[str, str], bool]) -> None:
        for name in names:
            free = (p.name for p in own if p.required and p.name not in match)
            chosen = next((mine for mine in free if fits(mine, name)), None)
            if chosen and name not in match.values():
                match[chosen] = name

    extras = sorted(set(offered) - set(expected))
    pair(extras, str.__eq__)
    pair([*extras, HISTORY], means)
    pair(sorted(expected, key=STOPPING.__contains__), lambda *_: True)
    return match


def _binding(
    function: str, own: list[Parameter], match: Match, expected: Sequence[str]
) -> Binding | None:
    if any(parameter.required and parameter.name not in match for parameter in own):
        return None
    arguments, by_keyword = [], False
    for parameter in own:
        by_keyword |= parameter.name not in match or not parameter.positional
        if parameter.name in match:
            arguments.append(f"{parameter.name}=" * by_keyword + match[parameter.name])
    call = f"{function}({', '.join(arguments)})"
    if HISTORY in match.values():
        call = f"(lambda {HISTORY}: ({call}, {HISTORY}))([])"
    passed = [(p.name, match[p.name]) for p in own if match.get(p.name, HISTORY) != HISTORY]
    usual = passed == [(name, name) for name in expected[: len(passed)]]
    return Binding(call, () if usual else tuple(passed))
