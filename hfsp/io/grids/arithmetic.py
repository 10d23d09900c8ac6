"""Work out a formula that is plain arithmetic on the cells of its own sheet."""

import ast
import operator
import re
from collections.abc import Callable

from hfsp.io.grids.grid import Cell

_OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}
_PLAIN = re.compile(r"(?:[A-Z]{1,3}\d{1,7}\b|[-+*/(). \d]){1,100}")


def value_of(formula: str, cell_at: Callable[[str], Cell]) -> float | None:
    """None if the formula is more than that, or refers to a cell without a number."""

    def value(node: ast.expr) -> float:
        match node:
            case ast.Constant(value=int(number) | float(number)):
                return number
            case ast.Name(id=reference) if isinstance(cell := cell_at(reference) or 0, int | float):
                return cell
            case ast.UnaryOp(op=sign, operand=operand):
                return -value(operand) if isinstance(sign, ast.USub) else value(operand)
            case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _OPERATORS:
                return float(_OPERATORS[type(sign)](value(left), value(right)))
        raise ValueError

    text = formula.replace("$", "").strip()
    try:
        return value(ast.parse(text, mode="eval").body) if _PLAIN.fullmatch(text) else None
    except (SyntaxError, ValueError, ArithmeticError):
        return None
