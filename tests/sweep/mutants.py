"""Mistakes that nobody listed: one mechanical change at a time."""

import ast

SWAPS = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Div],
    ast.Div: [ast.Mult],
    ast.MatMult: [ast.Mult],
    ast.Pow: [ast.Mult],
    ast.Lt: [ast.Gt],
    ast.LtE: [ast.GtE],
    ast.Gt: [ast.Lt],
    ast.GtE: [ast.LtE],
    ast.And: [ast.Or],
    ast.Or: [ast.And],
}
OPPOSITES = {"maximum": "minimum", "max": "min", "argmax": "argmin"}
OPPOSITES |= {second: first for first, second in OPPOSITES.items()}
DROPPABLE = (ast.Assign, ast.AugAssign, ast.Expr, ast.If)


def mutants(code):
    """(what changed, the new code): signs, operators, constants, swapped names, dropped lines."""
    tree = ast.parse(code)
    before = ast.unparse(tree).split("\n")
    seen = {"\n".join(before)}
    names = list(dict.fromkeys(_variables(tree)))
    for holder, key, node in list(_places(tree)):
        for changed in _changes(node, names):
            holder[key] = ast.copy_location(changed, node)
            text = ast.unparse(tree)
            holder[key] = node
            if text not in seen:
                seen.add(text)
                pairs = zip(before, text.split("\n"), strict=False)
                old, new = next(pair for pair in pairs if pair[0] != pair[1])
                yield f"{old.strip()} => {new.strip()}", text


def _places(tree):
    """Each node, with the list or the dictionary that holds it and its key there."""
    for parent in ast.walk(tree):
        for field, value in ast.iter_fields(parent):
            if isinstance(value, list):
                yield from ((value, i, v) for i, v in enumerate(value) if isinstance(v, ast.AST))
            elif isinstance(value, ast.AST):
                yield vars(parent), field, value


def _variables(tree):
    nodes = sorted(
        (n for n in ast.walk(tree) if isinstance(n, ast.arg | ast.Name)),
        key=lambda node: (node.lineno, node.col_offset),
    )
    for node in nodes:
        if isinstance(node, ast.arg):
            yield node.arg
        elif isinstance(node.ctx, ast.Store) and node.id != "_":
            yield node.id


def _changes(node, names):
    def edited(**fields):
        return type(node)(**dict(ast.iter_fields(node)) | fields)

    match node:
        case ast.BinOp(op=op) | ast.AugAssign(op=op) | ast.BoolOp(op=op):
            yield from (edited(op=other()) for other in SWAPS.get(type(op), ()))
        case ast.Compare(ops=[op]):
            yield from (edited(ops=[other()]) for other in SWAPS.get(type(op), ()))
        case ast.UnaryOp(op=ast.USub() | ast.Not(), operand=inner):
            yield inner
        case ast.Attribute(attr="T", value=inner):
            yield inner
        case ast.Attribute(attr=name) if name in OPPOSITES:
            yield edited(attr=OPPOSITES[name])
        case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
            yield ast.Constant(value + 1 if isinstance(value, int) else 1.5 * value or 1.0)
        case ast.Name(id=name, ctx=ast.Load()) if name in names:
            # The variable with the most similar name, as x0 for x or r for r_next.
            others = [other for other in names if other != name and other[0] == name[0]]
            yield edited(id=(others or [names[names.index(name) - 1]])[0])
    is_text = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    if isinstance(node, DROPPABLE) and not is_text:
        yield ast.Pass()
