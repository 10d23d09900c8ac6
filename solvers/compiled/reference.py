"""Pass a named tuple of arrays by reference.

numba passes a tuple as all the words of all its arrays: several hundred for a shop. That makes each call
slow, and each function slow to compile. A reference is one word, and has the same attributes.
"""

import hashlib
from typing import Any, TypeVar

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    type_callable,
)

Value = TypeVar("Value")


def by_reference(value: Value) -> Value:
    """Valid until the calling function returns. In plain Python, the value itself."""
    return value


class _Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(name=f"&{target}")

    @property
    def mangling_args(self) -> Any:
        """A short name for the linker, the same in every process."""
        return f"Reference{hashlib.sha256(self.name.encode()).hexdigest()[:16]}", ()


@register_model(_Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())  # type: ignore[no-untyped-call]


@infer_getattr
class _Attributes(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:  # type: ignore[override]
        if name not in reference.target.fields:
            return None
        part = reference.target.types[reference.target.fields.index(name)]
        return _Reference(part) if isinstance(part, types.BaseNamedTuple) else part


@lower_getattr_generic(_Reference)  # type: ignore[untyped-decorator]
def _attribute(context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    place = reference.target.fields.index(name)
    address = cgutils.gep_inbounds(builder, pointer, 0, place)
    return (
        address if isinstance(reference.target.types[place], types.BaseNamedTuple) else builder.load(address)
    )


# Not an overload that is inlined: numba would then drop stores that it cannot see are read.
@type_callable(by_reference)
def _typing(_: Any) -> Any:
    return lambda value: value if isinstance(value, _Reference) else _Reference(value)


@lower_builtin(by_reference, types.Any)  # type: ignore[untyped-decorator]
def _on_the_stack(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    if isinstance(signature.args[0], _Reference):
        return arguments[0]
    return cgutils.alloca_once_value(builder, arguments[0])
