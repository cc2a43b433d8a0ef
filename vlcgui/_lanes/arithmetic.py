"""What Python's operators, and a few of its functions, do to lanes.

Each operation is given LLVM's builder and its operands, as lists of one vector or, if they are
complex, of two. It returns such a list.
"""

import functools
import itertools
import math
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import lower_builtin, lower_getattr, type_callable

from vlcgui._lanes.numba_type import (
    COMPLEX,
    LANES,
    PLAIN_NUMBERS,
    REAL,
    VECTOR,
    LanesType,
    filled_with,
    intrinsic,
    lanes_of,
    vectors_of,
)

_Vectors = list[Any]
_MAY_FUSE = ("contract",)  # a product and a sum may become one instruction
_BITS = ir.VectorType(ir.IntType(64), LANES)  # doubles, read as integers
_MANTISSA_BITS = 52  # of an IEEE 754 double
_ROOT_HALF_BITS = 0x3FE6A09E667F3BCD  # √½ as a double
# ln m = 2 artanh((m − 1) / (m + 1)). So many terms reach a double's precision from √½ to √2.
_ARTANH_SERIES = tuple(2 / n for n in range(21, 0, -2))
_EXP_SERIES = tuple(1 / math.factorial(n) for n in range(12, -1, -1))  # from −ln √2 to ln √2
_EXPONENT_BIAS = 1023  # of an IEEE 754 double
_ROUNDER = 1.5 * 2**52  # added to a number, it leaves the nearest integer in the last bits
_LEAST_LOG = -700  # eˣ is 0 from here down, a little before a double's exponent runs out


def _sum(builder: Any, left: _Vectors, right: _Vectors) -> _Vectors:
    pairs = itertools.zip_longest(left, right, fillvalue=filled_with(-0.0))
    return [builder.fadd(*pair, flags=_MAY_FUSE) for pair in pairs]


def _negative(builder: Any, value: _Vectors) -> _Vectors:
    return [builder.fneg(each) for each in value]


def _difference(builder: Any, left: _Vectors, right: _Vectors) -> _Vectors:
    return _sum(builder, left, _negative(builder, right))


def _product(builder: Any, left: _Vectors, right: _Vectors) -> _Vectors:
    """Return the product. For two complex operands that is (ac − bd) + j(ad + bc)."""
    terms = [builder.fmul(one, other, flags=_MAY_FUSE) for one in left for other in right]
    if len(terms) < 4:
        return terms
    return _sum(builder, terms[:2], [builder.fneg(terms[3]), terms[2]])


def _quotient(builder: Any, left: _Vectors, right: _Vectors) -> _Vectors:
    """Return the quotient by a real divisor.

    Complex lanes are multiplied by its reciprocal, which the rounds of a loop can share.
    """
    (divisor,) = right
    if len(left) == 1:
        return [builder.fdiv(left[0], divisor)]
    return _product(builder, left, [builder.fdiv(filled_with(1), divisor)])


def _compared(relation: str, builder: Any, left: _Vectors, right: _Vectors) -> _Vectors:
    """Return 1 in each lane where the relation holds, and else 0."""
    return [builder.uitofp(builder.fcmp_ordered(relation, *left, *right), VECTOR)]


def _extreme(relation: str, builder: Any, left: _Vectors, right: _Vectors) -> _Vectors:
    """Return the `min` or the `max`. As in Python, the first stays unless the second beats it."""
    return [builder.select(builder.fcmp_ordered(relation, *right, *left), *right, *left)]


def _called(name: str, builder: Any, value: _Vectors) -> _Vectors:
    """Return the result of LLVM's own function of that name."""
    kind = ir.FunctionType(VECTOR, [VECTOR])
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}f64")
    return [builder.call(function, value)]


def _joined(operation: str, builder: Any, left: _Vectors, right: _Vectors) -> _Vectors:
    """Return the "and" or the "or" of two comparisons."""
    truths = [builder.fcmp_unordered("!=", *each, filled_with(0)) for each in (left, right)]
    return [builder.uitofp(getattr(builder, operation)(*truths), VECTOR)]


def _polynomial(builder: Any, coefficients: tuple[float, ...], x: _Vectors) -> _Vectors:
    """Return a polynomial's value by Estrin's scheme. The highest power comes first.

    Its steps do not wait for each other, as those of Horner's rule do.
    """
    terms = [[filled_with(each)] for each in reversed(coefficients)]
    while len(terms) > 1:
        pairs = zip(terms[::2], terms[1::2], strict=False)
        unpaired = terms[len(terms) // 2 * 2 :]
        terms = [_sum(builder, low, _product(builder, high, x)) for low, high in pairs] + unpaired
        x = _product(builder, x, x)
    return terms[0]


def _log(builder: Any, value: _Vectors, less_one: _Vectors | None = None) -> _Vectors:
    """Return ln x for a normal x above 0, by its exponent and its mantissa m."""
    one = [filled_with(1)]
    bits = builder.bitcast(*value, _BITS)
    shift = _BITS([_MANTISSA_BITS] * LANES)
    exponent = builder.ashr(builder.sub(bits, _BITS([_ROOT_HALF_BITS] * LANES)), shift)
    mantissa = [builder.bitcast(builder.sub(bits, builder.shl(exponent, shift)), VECTOR)]
    above_one = _difference(builder, mantissa, one)
    if less_one:
        # Where the exponent is 0, m − 1 is x − 1, of which x has lost the last digits.
        is_small = builder.icmp_signed("==", exponent, _BITS([0] * LANES))
        above_one = [builder.select(is_small, *less_one, *above_one)]
    ratio = _quotient(builder, above_one, _sum(builder, mantissa, one))
    series = _polynomial(builder, _ARTANH_SERIES, _product(builder, ratio, ratio))
    twos = builder.sitofp(builder.trunc(exponent, ir.VectorType(ir.IntType(32), LANES)), VECTOR)
    of_exponent = _product(builder, [twos], [filled_with(math.log(2))])
    return _sum(builder, of_exponent, _product(builder, ratio, series))


def _log1p(builder: Any, value: _Vectors) -> _Vectors:
    """Return ln(1 + x) for finite x above −1."""
    return _log(builder, _sum(builder, [filled_with(1)], value), less_one=value)


def _exp(builder: Any, value: _Vectors) -> _Vectors:
    """Return eˣ for x up to 700, as a power of two times a series for the rest."""
    rounder = [filled_with(_ROUNDER)]
    rounded = _sum(builder, _product(builder, value, [filled_with(1 / math.log(2))]), rounder)
    twos = _difference(builder, rounded, rounder)
    rest = _difference(builder, value, _product(builder, twos, [filled_with(math.log(2))]))
    exponent = builder.add(builder.bitcast(*rounded, _BITS), _BITS([_EXPONENT_BIAS] * LANES))
    scale = builder.bitcast(builder.shl(exponent, _BITS([_MANTISSA_BITS] * LANES)), VECTOR)
    power = _product(builder, [scale], _polynomial(builder, _EXP_SERIES, rest))
    is_above_zero = builder.fcmp_ordered(">", *value, filled_with(_LEAST_LOG))
    return [builder.select(is_above_zero, *power, filled_with(0))]


def _define(function: Any, operation: Callable[..., _Vectors], operand_count: int) -> None:
    """Make a function mean that operation wherever one of its operands is lanes."""

    def signature_for(*operands: Any) -> Any:
        are_numbers = all(isinstance(each, (LanesType, *PLAIN_NUMBERS)) for each in operands)
        if not are_numbers or not any(isinstance(each, LanesType) for each in operands):
            return None
        widened = [COMPLEX if each == COMPLEX else REAL for each in operands]
        return (COMPLEX if COMPLEX in widened else REAL)(*widened)

    def emit(_: Any, builder: Any, __: Any, operands: Any) -> Any:
        given = [vectors_of(builder, each) for each in operands]
        return lanes_of(builder, operation(builder, *given))

    typers = {1: lambda x: signature_for(x), 2: lambda x, y: signature_for(x, y)}
    type_callable(function)(lambda _: typers[operand_count])
    lower_builtin(function, *[LanesType] * operand_count)(emit)


_UNARY: dict[Any, Callable[..., _Vectors]] = {
    operator.neg: _negative,
    abs: functools.partial(_called, "fabs"),
    math.sqrt: functools.partial(_called, "sqrt"),
    math.log1p: _log1p,
    math.log: _log,
    math.exp: _exp,
}
_BINARY: dict[Any, Callable[..., _Vectors]] = {
    operator.add: _sum,
    operator.iadd: _sum,
    operator.sub: _difference,
    operator.isub: _difference,
    operator.mul: _product,
    operator.imul: _product,
    operator.truediv: _quotient,
    operator.itruediv: _quotient,
    operator.ne: functools.partial(_compared, "!="),
    operator.gt: functools.partial(_compared, ">"),
    operator.ge: functools.partial(_compared, ">="),
    operator.lt: functools.partial(_compared, "<"),
    operator.le: functools.partial(_compared, "<="),
    operator.and_: functools.partial(_joined, "and_"),
    operator.or_: functools.partial(_joined, "or_"),
    min: functools.partial(_extreme, "<"),
    max: functools.partial(_extreme, ">"),
}
for _function, _operation in _UNARY.items():
    _define(_function, _operation, operand_count=1)
for _function, _operation in _BINARY.items():
    _define(_function, _operation, operand_count=2)


class _RealAndImaginary(AttributeTemplate):
    """The rule that gives lanes the attributes `real` and `imag`."""

    key = LanesType

    def generic_resolve(self, _: Any, name: str) -> Any:
        return REAL if name in ("real", "imag") else None


def _component(number: int, _: Any, builder: Any, __: Any, lanes: Any) -> Any:
    """Return the real parts for the number 0, and the imaginary parts for 1."""
    vectors = [*vectors_of(builder, lanes), filled_with(0)]
    return lanes_of(builder, [vectors[number]])


infer_getattr(_RealAndImaginary)
lower_getattr(LanesType, "real")(lambda *given: _component(0, *given))
lower_getattr(LanesType, "imag")(lambda *given: _component(1, *given))


@intrinsic
def conjugate(_: Any, value: Any) -> Any:
    """Return the complex conjugate of lanes, or a float as it is."""

    def emit(_: Any, builder: Any, __: Any, given: Any) -> Any:
        if value != COMPLEX:
            return given[0]
        real, imaginary = vectors_of(builder, given[0])
        return lanes_of(builder, [real, builder.fneg(imaginary)])

    return None if isinstance(value, types.Complex) else (value(value), emit)


@intrinsic
def power_of(_: Any, amplitude: Any) -> Any:
    """Return the squared magnitude of lanes or of a float."""

    def of_float(_: Any, builder: Any, __: Any, given: Any) -> Any:
        return builder.fmul(given[0], given[0])

    def of_lanes(_: Any, builder: Any, __: Any, given: Any) -> Any:
        squares = [_product(builder, [each], [each]) for each in vectors_of(builder, given[0])]
        return lanes_of(builder, functools.reduce(functools.partial(_sum, builder), squares))

    if isinstance(amplitude, LanesType):
        return REAL(amplitude), of_lanes
    return types.float64(types.float64), of_float


@intrinsic
def where(_: Any, condition: Any, if_true: Any, if_false: Any) -> Any:
    """Return `if_true` in the lanes where the condition holds, and `if_false` in the others."""

    def of_floats(_: Any, builder: Any, __: Any, given: Any) -> Any:
        return builder.select(*given)

    def of_lanes(_: Any, builder: Any, __: Any, given: Any) -> Any:
        chosen = [vectors_of(builder, each)[0] for each in given[1:]]
        return lanes_of(builder, [builder.select(_are_true(builder, given[0]), *chosen)])

    if REAL in (condition, if_true, if_false):
        return REAL(REAL, REAL, REAL), of_lanes
    return types.float64(types.boolean, types.float64, types.float64), of_floats


@intrinsic
def any_lane(_: Any, value: Any) -> Any:
    """Return whether a real number is other than 0 in any lane."""

    def of_lanes(_: Any, builder: Any, __: Any, given: Any) -> Any:
        bits = builder.bitcast(_are_true(builder, given[0]), ir.IntType(LANES))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    if value == REAL:
        return types.boolean(REAL), of_lanes
    return types.boolean(types.boolean), lambda _, __, ___, given: given[0]


@intrinsic
def sum_of_lanes(_: Any, value: Any, count: Any) -> Any:
    """Return the sum of the first so many lanes, in their order; or a float as it is."""

    def of_lanes(_: Any, builder: Any, __: Any, given: Any) -> Any:
        (vector,) = vectors_of(builder, given[0])
        nothing = VECTOR.element(0)
        total = nothing
        for lane in map(given[1].type, range(LANES)):
            counts = builder.icmp_signed("<", lane, given[1])
            term = builder.select(counts, builder.extract_element(vector, lane), nothing)
            total = builder.fadd(total, term)
        return total

    if value == REAL:
        return types.float64(REAL, types.intp), of_lanes
    return types.float64(types.float64, types.intp), lambda _, __, ___, given: given[0]


def _are_true(builder: Any, lanes: Any) -> Any:
    """Return a vector of bits, which are set in the lanes that are not 0."""
    return builder.fcmp_unordered("!=", *vectors_of(builder, lanes), filled_with(0))
