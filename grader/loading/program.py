"""A submission's code, and the program that a child runs for one task."""

import ast
import copy
import dataclasses
import marshal
import re
import warnings
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from ..sandbox.modules import MAIN
from ..sandbox.policy import STUDENT_FILE
from ..sandbox.server import WARMABLE
from .documents import Broken, Cell, read_document, read_documents
from .names import is_stub
from .script import Script, Statement, imported_by

CODE_SUFFIXES = (".py", ".ipynb")
LARGEST_DATA = 4 << 20


@dataclass(frozen=True)
class Program:
    modules: dict[str, list[Any]]  # as sandbox.modules.Modules takes them
    cells: list[Cell]  # a frame's file name is STUDENT_FILE and an index in this list
    statements: list[Statement]
    reads: set[str]
    libraries: list[str]
    data: dict[str, bytes]
    broken: list[Broken]


class Code:
    """Every file of one submission, by its path within it."""

    def __init__(self, files: Mapping[str, bytes]) -> None:
        self._data = {name: data for name, data in files.items() if not is_code(name)}
        documents = read_documents({name: data for name, data in files.items() if is_code(name)})
        written = {name: text for each in documents for name, text in each.written.items()}
        documents += read_documents(
            {
                name: text.encode()
                for name, text in written.items()
                if is_code(name) and name not in files
            }
        )
        self.scripts = [Script(document) for document in documents]
        self.modules: list[Script] = []  # ours: they can be imported, but never answer a task

    def replacing(self, solutions: Mapping[str, str]) -> "Code":
        """The same code with these functions made right, each from a module that defines it."""
        twin = copy.copy(self)
        relays = "".join(
            f"def {name}(*a, **k):\n    import _right_{name} as m\n    return m.{name}(*a, **k)\n"
            for name in solutions
        )
        added = read_document("", relays.encode()).statements
        twin.scripts = [
            Script(dataclasses.replace(s.document, statements=[*s.document.statements, *added]))
            for s in self.scripts
        ]
        twin.modules = [
            Script(read_document(f"_right_{name}.py", source.encode()))
            for name, source in solutions.items()
        ]
        return twin

    def offering(self, function: str, wanted: Collection[str] = ()) -> list[Script]:
        """The files that could answer for a function, the likeliest first."""

        def merit(script: Script) -> tuple[Any, ...]:
            name = script.document.file.lower()
            done = [n for n in (function, *wanted) if _is_done(script, n)]
            final = bool(re.search("final|rendu", name)) - bool(
                re.search("old|ancien|draft|brouillon", name)
            )
            numbers = [int(digits[:9]) for digits in re.findall(r"\d+", name)]
            own = bool(script.definitions(function))
            return function in done, own, len(set(done)), final, -name.count("/"), numbers

        return sorted((s for s in self.scripts if s.binds(function)), key=merit, reverse=True)

    def program(self, main: Script, names: Iterable[str], given: Collection[str] = ()) -> Program:
        """What `names` need from `main` and the files that it imports, less what is `given`."""
        slices = {MAIN: main.slice(names, given)}
        pending, imports = [MAIN], set()
        while pending:
            for statement in slices[pending.pop()][0]:
                for module in statement.imports:
                    imports.add(module)
                    name = module.rpartition(".")[2]
                    if name not in slices and (sibling := self._sibling(main, module)):
                        used = _identifiers(s for part, _ in slices.values() for s in part)
                        slices[name] = sibling.slice(
                            filter(sibling.binds, used | set(names)), given
                        )
                        pending.append(name)
        statements = [statement for part, _ in slices.values() for statement in part]
        cells = list(dict.fromkeys(statement.cell for statement in statements))
        broken: list[Broken] = []
        modules = {name: _compiled(part, cells, broken) for name, (part, _) in slices.items()}
        words = _identifiers(statements)
        text = "\n".join(cell.text for cell in cells)
        return Program(
            modules,
            cells,
            statements,
            reads={name for _, reads in slices.values() for name in reads},
            libraries=[name for name in WARMABLE if _is_wanted(name, imports, words)],
            data={
                PurePosixPath(name).name: data
                for name, data in self._data.items()
                if PurePosixPath(name).name in text and len(data) <= LARGEST_DATA
            },
            broken=broken,
        )

    def _sibling(self, main: Script, module: str) -> Script | None:
        """The file that `import module` means: the nearest one of that name."""
        home, parts = PurePosixPath(main.document.file).parent, tuple(module.split("."))
        found = [
            script
            for script in (*self.modules, *self.scripts)
            if script is not main
            and not {parts[0], parts[-1]} & {"numpy", "scipy", "math", "linalg", "random", MAIN}
            and PurePosixPath(script.document.file).with_suffix("").parts[-len(parts) :] == parts
        ]
        found.sort(key=lambda script: not PurePosixPath(script.document.file).is_relative_to(home))
        return found[0] if found else None


def is_code(name: str) -> bool:
    """Also under the suffix that a browser or an editor adds: tp.py.txt, tp.ipynb.json."""
    return re.sub(r"\.(txt|json)$", "", name.lower()).endswith(CODE_SUFFIXES)


def _is_done(script: Script, name: str) -> bool:
    return script.binds(name) and not is_stub(script.sources(name)[-1].node)


def _identifiers(statements: Iterable[Statement]) -> set[str]:
    return set().union(*(statement.identifiers for statement in statements))


def _is_wanted(library: str, imports: set[str], words: set[str]) -> bool:
    package, *parts = library.split(".")
    by_attribute = package in imports and set(parts) <= words
    return by_attribute or any(f"{module}.".startswith(f"{library}.") for module in imports)


def _compiled(statements: list[Statement], cells: list[Cell], broken: list[Broken]) -> list[Any]:
    compiled = []
    for statement in statements:
        file = f"{STUDENT_FILE}{cells.index(statement.cell)}"
        try:
            with warnings.catch_warnings(action="ignore"):
                code = compile(
                    ast.Module([statement.runnable], []), file, "exec", dont_inherit=True
                )
        except SyntaxError as error:
            line = error.lineno or statement.node.lineno
            broken.append(Broken(statement.cell, line, error.msg, ""))
            continue
        # "import" is no name: it tells the child to allow the statement longer.
        bound = sorted(statement.binds) + ["import"] * bool(list(imported_by(statement.node)))
        compiled.append((marshal.dumps(code), bound, bool(statement.starred)))
    return compiled
