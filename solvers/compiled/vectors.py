"""Sixteen numbers at a time, as one value that the processor's vector unit works on.

numba vectorises only simple loops, so this gives it LLVM's vector type; LLVM fits that to any processor.
Each function's Python body is its plain twin.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

LANES = 16
Vector = NDArray[np.float32]
Rows = NDArray[np.float32]  # [row, lane]


def new_rows(*shape: int) -> Rows:
    """Zeros of the shape (*shape, LANES), each row on a cache line of its own."""
    size = int(np.prod(shape)) * LANES
    room = np.zeros(size + LANES, np.float32)
    skip = -room.ctypes.data % (4 * LANES) // 4
    return room[skip : skip + size].reshape(*shape, LANES)


def load(rows: Rows, row: int) -> Vector:
    vector: Vector = rows[row].copy()
    return vector


def store(rows: Rows, row: int, vector: Vector) -> None:
    rows[row] = vector


def everywhere(value: float) -> Vector:
    return np.full(LANES, value, np.float32)


def larger(first: Vector, second: Vector) -> Vector:
    return np.maximum(first, second)


def smaller(first: Vector, second: Vector) -> Vector:
    return np.minimum(first, second)


def if_equal(first: Vector, second: Vector, then: Vector, otherwise: Vector) -> Vector:
    return np.where(first == second, then, otherwise)


def if_less(first: Vector, second: Vector, then: Vector, otherwise: Vector) -> Vector:
    return np.where(first < second, then, otherwise)


_IR_VECTOR = ir.VectorType(ir.FloatType(), LANES)
_numba: Any = types


class _VectorType(types.Type):
    pass


_VECTOR = _VectorType("hfsp_vector")
_ROWS = _numba.Array(types.float32, 2, "C")
register_model(_VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _IR_VECTOR))


def _define(function: Any, result: Any, arguments: tuple[Any, ...], emit: Callable[..., Any]) -> None:
    """Teach numba a function. `emit` takes the code builder and the arguments, an array as its address."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        given = [
            context.make_array(kind)(context, builder, value).data if kind == _ROWS else value
            for kind, value in zip(arguments, values, strict=True)
        ]
        emitted = emit(builder, *given)
        return context.get_dummy_value() if result == types.none else emitted

    def typer_for(context: Any) -> Any:
        def typed(*given: Any) -> Any:
            pairs = zip(given, arguments, strict=True)
            fits = all(
                a == b or (isinstance(a, _numba.Number) and isinstance(b, _numba.Number)) for a, b in pairs
            )
            return result(*arguments) if fits else None

        by_count = {  # numba wants named parameters
            1: lambda a: typed(a),
            2: lambda a, b: typed(a, b),
            3: lambda a, b, c: typed(a, b, c),
            4: lambda a, b, c, d: typed(a, b, c, d),
        }
        return by_count[len(arguments)]

    type_callable(function)(typer_for)
    lower_builtin(function, *arguments)(lower)


def _address(builder: Any, data: Any, row: Any) -> Any:
    return cgutils.gep(builder, builder.bitcast(data, _IR_VECTOR.as_pointer()), row)


def _broadcast(builder: Any, value: Any) -> Any:
    first = builder.insert_element(_IR_VECTOR(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))


def _choose(comparison: str) -> Callable[..., Any]:
    return lambda builder, a, b, *either: builder.select(
        builder.fcmp_ordered(comparison, a, b), *(either or (a, b))
    )


_define(load, _VECTOR, (_ROWS, types.intp), lambda b, data, row: b.load(_address(b, data, row), align=4))
_define(
    store,
    types.none,
    (_ROWS, types.intp, _VECTOR),
    lambda b, d, row, v: b.store(v, _address(b, d, row), align=4),
)
_define(everywhere, _VECTOR, (types.float32,), _broadcast)
_define(larger, _VECTOR, (_VECTOR,) * 2, _choose(">"))
_define(smaller, _VECTOR, (_VECTOR,) * 2, _choose("<"))
_define(if_equal, _VECTOR, (_VECTOR,) * 4, _choose("=="))
_define(if_less, _VECTOR, (_VECTOR,) * 4, _choose("<"))
_define(operator.add, _VECTOR, (_VECTOR,) * 2, lambda b, first, second: b.fadd(first, second))
_define(operator.sub, _VECTOR, (_VECTOR,) * 2, lambda b, first, second: b.fsub(first, second))
_define(operator.mul, _VECTOR, (_VECTOR,) * 2, lambda b, first, second: b.fmul(first, second))
