"""Formulas as machine code, which the kernel calls by its address.

LLVM compiles them in some milliseconds, where numba would need a second. The numbers in them are
arguments, so a sweep over a parameter compiles once.
"""

import math
import threading
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from llvmlite import binding, ir

from guilt.game.formula import Instruction
from guilt.kernel.state import Formulas

_REAL, _WHOLE, _FLAG = ir.DoubleType(), ir.IntType(64), ir.IntType(1)
# Which formula, the numbers and the variables. It gives NaN if any step is not finite.
SIGNATURE = ir.FunctionType(_REAL, [_WHOLE, _REAL.as_pointer(), _REAL.as_pointer()])

_ARITHMETIC = {"+": "fadd", "-": "fsub", "*": "fmul", "/": "fdiv"}
_INTRINSICS = {"abs": "fabs", "exp": "exp", "log": "log", "sqrt": "sqrt", "floor": "floor"}
_lock = threading.Lock()


def compile_formulas(programs: Sequence[Sequence[Instruction]]) -> Formulas:
    """In these programs, the argument of a "variable" is its position among the variables."""
    numbers: list[float] = []
    shapes = []
    for program in programs:
        steps = []
        for operation, argument in program:
            steps.append(
                Instruction(operation, len(numbers) if operation == "number" else argument)
            )
            if operation == "number":
                numbers.append(argument)
        shapes.append(tuple(steps))
    with _lock:
        address = _engine(tuple(shapes)).get_function_address("formulas")
    return Formulas(address, np.array(numbers, np.float64))


@cache  # for ever, since the code lives only as long as its engine
def _engine(programs: tuple[tuple[Instruction, ...], ...]) -> Any:
    module = ir.Module()
    module.triple = binding.get_process_triple()
    function = ir.Function(module, SIGNATURE, "formulas")
    builder = ir.IRBuilder(function.append_basic_block())
    choice = builder.switch(function.args[0], function.append_basic_block())
    ir.IRBuilder(choice.default).unreachable()
    for number, program in enumerate(programs):
        start = function.append_basic_block()
        choice.add_case(number, start)
        _Writer(ir.IRBuilder(start)).write(program)
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    machine = binding.Target.from_triple(module.triple).create_target_machine(opt=1, jit=True)
    parsed = binding.parse_assembly(str(module), binding.create_context())
    engine = binding.create_mcjit_compiler(parsed, machine)
    engine.finalize_object()
    return engine


class _Writer:
    """Follows `game.formula`'s stack machine through a program, and writes each step's code."""

    def __init__(self, builder: Any) -> None:
        self._builder, self._function = builder, builder.function
        self._stack: list[Any] = []
        self._is_finite = _FLAG(1)
        # By position in the program: the blocks that skip to it, each with its state.
        self._arrivals: dict[int, list[tuple[Any, list[Any]]]] = defaultdict(list)
        self._blocks: dict[int, Any] = defaultdict(self._function.append_basic_block)

    def write(self, program: Sequence[Instruction]) -> None:
        for position, (operation, argument) in enumerate(program):
            self._join(position)
            self._step(operation, argument, skip_to=position + 1 + argument)
        self._join(len(program))
        self._builder.ret(self._builder.select(self._is_finite, self._stack[0], _REAL(math.nan)))

    def _step(self, operation: str, argument: int, skip_to: int) -> None:
        builder, stack = self._builder, self._stack
        if operation in ("number", "variable"):
            array = self._function.args[1 if operation == "number" else 2]
            stack.append(builder.load(builder.gep(array, [_WHOLE(argument)])))
        elif operation == "skip":
            builder.branch(self._leave_for(skip_to, stack))
        elif operation == "if":
            self._skip_if(builder.fcmp_ordered("==", stack.pop(), _REAL(0)), skip_to, stack)
        elif operation in ("and", "or"):
            decides = builder.fcmp_ordered(
                "==" if operation == "and" else "!=", stack[-1], _REAL(0)
            )
            self._skip_if(decides, skip_to, stack)
            stack.pop()
        elif operation in ("<", "<=", ">", ">=", "==", "!="):
            right = stack.pop()
            holds = builder.fcmp_ordered(operation, stack.pop(), right)
            if argument:  # in a < b < c, b goes on to the next comparison
                self._skip_if(builder.not_(holds), skip_to, [*stack, _REAL(0)])
            stack.append(right if argument else builder.uitofp(holds, _REAL))
        elif operation == "negate":
            stack.append(builder.fneg(stack.pop()))
        else:
            stack.append(self._result(operation))
            self._is_finite = builder.and_(self._is_finite, self._below_infinity(stack[-1]))

    def _result(self, operation: str) -> Any:
        builder, right = self._builder, self._stack.pop()
        if operation in _INTRINSICS:
            return self._call(_INTRINSICS[operation], right)
        left = self._stack.pop()
        if operation in _ARITHMETIC:
            return getattr(builder, _ARITHMETIC[operation])(left, right)
        if operation == "**":
            return self._call("pow", left, right)
        if operation == "comb":
            return self._comb(left, right)
        takes_right = builder.fcmp_ordered({"min": "<", "max": ">"}[operation], right, left)
        return builder.select(takes_right, right, left)

    def _comb(self, n: Any, k: Any) -> Any:
        """The steps of `game.formula`'s own, so that both round alike."""
        builder, compare = self._builder, self._builder.fcmp_ordered
        are_whole = builder.and_(*(compare("==", self._call("floor", x), x) for x in (n, k)))
        is_possible = builder.and_(compare(">=", k, _REAL(0)), compare("<=", k, n))
        first = builder.select(are_whole, builder.uitofp(is_possible, _REAL), _REAL(math.nan))
        fewer = builder.select(compare("<", builder.fsub(n, k), k), builder.fsub(n, k), k)
        before, test, body, after = builder.block, *(builder.append_basic_block() for _ in range(3))
        builder.branch(test)

        builder.position_at_end(test)
        ways, chosen = builder.phi(_REAL), builder.phi(_REAL)
        goes_on = builder.and_(compare("<=", chosen, fewer), self._below_infinity(ways))
        builder.cbranch(goes_on, body, after)

        builder.position_at_end(body)
        product = builder.fmul(ways, builder.fadd(builder.fsub(n, fewer), chosen))
        ways.add_incoming(first, before)
        ways.add_incoming(builder.fdiv(product, chosen), body)
        chosen.add_incoming(_REAL(1), before)
        chosen.add_incoming(builder.fadd(chosen, _REAL(1)), body)
        builder.branch(test)

        builder.position_at_end(after)
        return ways

    def _below_infinity(self, value: Any) -> Any:
        return self._builder.fcmp_ordered("<", self._call("fabs", value), _REAL(math.inf))

    def _call(self, intrinsic: str, *arguments: Any) -> Any:
        kind = ir.FunctionType(_REAL, [_REAL] * len(arguments))
        function = self._builder.module.declare_intrinsic(f"llvm.{intrinsic}", [_REAL], kind)
        return self._builder.call(function, arguments)

    def _skip_if(self, condition: Any, position: int, stack: list[Any]) -> None:
        onward = self._builder.append_basic_block()
        self._builder.cbranch(condition, self._leave_for(position, stack), onward)
        self._builder.position_at_end(onward)

    def _leave_for(self, position: int, stack: list[Any]) -> Any:
        self._arrivals[position].append((self._builder.block, [self._is_finite, *stack]))
        return self._blocks[position]

    def _join(self, position: int) -> None:
        """Merge the states of all the ways that lead to this step."""
        builder = self._builder
        if position not in self._arrivals:
            return
        if not builder.block.is_terminated:
            builder.branch(self._leave_for(position, self._stack))
        builder.position_at_end(self._blocks[position])
        blocks, states = zip(*self._arrivals[position], strict=True)
        merged = []
        for values in zip(*states, strict=True):
            merged.append(builder.phi(values[0].type))
            for value, block in zip(values, blocks, strict=True):
                merged[-1].add_incoming(value, block)
        self._is_finite, *self._stack = merged
