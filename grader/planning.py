"""Decide how to call a student's code: which file, which arguments, which globals."""

import ast
import builtins
import difflib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from .assignment import Assignment
from .honesty import SOLVERS
from .loading.binding import STOPPING, Binding, bindings, parameters_of
from .loading.documents import Cell
from .loading.names import is_stub, read_by
from .loading.program import Code
from .loading.script import Script
from .loading.synonyms import closest, plain
from .session import Job
from .task import Fault


@dataclass(frozen=True)
class Plan:
    job: Job
    remarks: tuple[Fault, ...]
    own_names: dict[str, str]  # the student's name for each of the problem's


@dataclass(frozen=True)
class Absence:
    """Why there is nothing to call."""

    fault: Fault
    status: str = "missing"
    cell: Cell | None = None
    line: int | None = None


def names_in(call: str) -> set[str]:
    expression = ast.parse(call.strip(), mode="eval")
    assigned = {node.target.id for node in ast.walk(expression) if isinstance(node, ast.NamedExpr)}
    return read_by(expression) - assigned


def functions_of(assignment: Assignment) -> list[str]:
    """The names that the student must define, the main one first."""
    if assignment.call is None:
        return [assignment.entry.id]
    call = assignment.call
    own = names_in(call) - assignment.offered - {"np"} - set(vars(builtins))
    return sorted(own, key=lambda name: (f"{name}(" not in call, call.find(name), name))


def plan(code: Code, assignment: Assignment, wanted: list[str]) -> list[Plan] | Absence:
    """The ways to call the function, the likeliest first. `wanted` are all the lab's functions."""
    function = functions_of(assignment)[0]
    if assignment.call is None and not code.offering(function):
        spellings = [
            n for s in code.scripts for n in s.defined_names() if plain(n) == plain(function)
        ]
        function = spellings[0] if spellings else function
    scripts = code.offering(function, wanted)
    definitions = scripts[0].definitions(function) if scripts else []
    if not scripts or is_stub(scripts[0].sources(function)[-1].node):
        return _absence(code, function, wanted, is_stubbed=bool(scripts))
    script, remarks = scripts[0], []
    if sum(bool(other.definitions(function)) for other in scripts) > 1:
        remarks.append(Fault("several_files", function=function, file=script.document.file))
    if len(definitions) > 1:
        remarks.append(Fault("defined_twice", function=function))
    if any(_defines(piece.text, function) for piece in script.document.broken):
        remarks.append(Fault("broken_twin", function=function))
    if assignment.call:
        options = [Binding(assignment.call.strip())]
    else:
        own = parameters_of(definitions[-1].node) if definitions else None
        common = set.intersection(*(problem.offered for problem in assignment.bench.problems))
        options = bindings(function, own, assignment.entry.task.arguments, common)
    plans = [_planned(code, script, assignment, binding, remarks, True) for binding in options]
    if plans[0].job.globals != assignment.globals:
        # What looked like the problem's global may be the student's own function.
        plans.append(_planned(code, script, assignment, options[0], remarks, False))
    for piece in plans[0].job.program.broken:
        return Absence(
            Fault("syntax_error", message=piece.message), "failed", piece.cell, piece.line
        )
    return plans


def _planned(
    code: Code,
    script: Script,
    assignment: Assignment,
    binding: Binding,
    remarks: list[Fault],
    guesses_globals: bool,
) -> Plan:
    task = assignment.entry.task
    read = names_in(binding.call)
    names, own = frozenset(read & assignment.offered), read - assignment.offered
    given = dict(assignment.globals)
    program = code.program(script, own, given)
    for exact in (False, True) if guesses_globals else ():
        lacking = [name for name in task.arguments if name not in {*names, *given.values()}]
        if found := dict(_globals_for(lacking, program.reads - own, script, assignment, exact)):
            given = found | given
            program = code.program(script, own, given)
    remarks = list(remarks)
    if binding.renamed:
        pairs = (mine if mine == name else f"{mine} = {name}" for mine, name in binding.renamed)
        remarks.append(Fault("bound_by_name", arguments=", ".join(pairs)))
    if implicit := sorted(given.keys() - assignment.globals.keys()):
        remarks.append(Fault("globals_set", names=", ".join(implicit)))
    untold = [name for name in task.arguments if name not in {*names, *given.values()}]
    if assignment.call is None and untold:
        remarks.append(Fault("not_taken", names=", ".join(untold)))
    allowed = [*assignment.allow, *(n for n in task.may_use if not _is_under(n, assignment.forbid))]
    job = Job(
        program,
        binding.call,
        names,
        given,
        forbidden=["talweg", *SOLVERS, *assignment.forbid],
        allowed=[name for name in allowed if not name.startswith("talweg")],
        noted=[*task.may_use, *task.shortcuts],
        seconds=assignment.seconds or task.seconds,
        megabytes=assignment.megabytes,
    )
    renamed = {name: mine for mine, name in (*binding.renamed, *given.items())}
    return Plan(job, tuple(remarks), {name: name for name in names} | renamed)


def _is_under(name: str, prefixes: Sequence[str]) -> bool:
    return any(f"{name}.".startswith(f"{prefix}.") for prefix in prefixes)


def _globals_for(
    lacking: list[str], reads: set[str], script: Script, assignment: Assignment, exact: bool
) -> Iterator[tuple[str, str]]:
    """An argument that the function does not take can only reach it as a global."""
    free = sorted(
        name
        for name in reads
        if not hasattr(builtins, name)
        and not any(isinstance(s.node, ast.Import | ast.ImportFrom) for s in script.sources(name))
    )
    if exact:
        # The function is built on the problem's data, such as A and b in place of grad.
        if any(name not in STOPPING for name in lacking):
            yield from ((name, name) for name in free if name in assignment.offered)
        return
    for name in lacking:
        others = [own for own in free if own == name or own not in assignment.offered]
        candidates = closest([own for own in others if len(own) > 1 or name not in STOPPING], name)
        if len(candidates) == 1 and (script.binds(candidates[0]) or candidates[0] == name):
            yield candidates[0], name
            if "n" in free and "n" in assignment.offered and name not in STOPPING:
                yield "n", "n"


def _defines(text: str, function: str) -> bool:
    return bool(re.search(rf"^(?:[^\S\n]|[`>])*+(def|class)\s+{re.escape(function)}\b", text, re.M))


def _absence(code: Code, function: str, wanted: list[str], is_stubbed: bool) -> Absence:
    documents = [script.document for script in code.scripts]
    for piece in (piece for document in documents for piece in reversed(document.broken)):
        if _defines(piece.text, function):
            fault = Fault("syntax_error", message=piece.message)
            return Absence(fault, "failed", piece.cell, piece.line)
    if is_stubbed:
        return Absence(Fault("not_done", function=function))
    for cell in (cell for document in documents for cell in document.prose):
        if _defines(cell.text, function):
            return Absence(Fault("in_markdown", function=function, cell=cell.number))
    for document in documents:
        if document.unreadable:
            return Absence(Fault("unreadable_file", file=document.file), "failed")
    others = {name for script in code.scripts for name in script.defined_names()} - set(wanted)
    if nearest := difflib.get_close_matches(function, sorted(others), n=1):
        return Absence(Fault("misnamed", function=function, nearest=nearest[0]))
    return Absence(Fault("not_defined" if code.scripts else "no_code", function=function))
