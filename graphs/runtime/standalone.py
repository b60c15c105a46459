"""Kernels that run without numba once they are compiled.

Importing numba and filling its registries takes longer than most graph polynomials do. So numba
is only asked for LLVM code. That is given an entry point which reads NumPy's array objects, and is
kept on disk as machine code; a later process loads it with llvmlite alone.

Such a kernel takes arrays, numbers and width tokens, and returns an integer or nothing.
"""

import ctypes
import hashlib
import os
import re
import threading
from collections.abc import Callable
from functools import cache
from typing import Any, cast

import llvmlite.binding as llvm
import numpy as np

from graphs.runtime import start_up
from graphs.runtime.jit import OPTIONS, Deferred, Function, fingerprint, kernel

_FAILED = -(2**63)
_FROM_THE_C_LIBRARY = {"malloc", "free", "memcpy", "memmove", "memset", "fma", "log", "exp", "pow"}
_DATA, _SHAPE, _STRIDES = (object.__basicsize__ + 8 * field for field in (0, 2, 3))
# The allocator of numba's runtime, for arrays that live within one call. Its header holds a
# reference count and, in the fourth and fifth words, the data's address and size.
_ALLOCATOR = """
declare ptr @malloc(i64)
declare void @free(ptr)
define ptr @NRT_MemInfo_alloc_aligned(i64 %size, i32 %alignment) {
  %all = add i64 %size, 128
  %header = call ptr @malloc(i64 %all)
  %failed = icmp eq ptr %header, null
  br i1 %failed, label %done, label %fill
fill:
  %address = ptrtoint ptr %header to i64
  %past = add i64 %address, 127
  %data = and i64 %past, -64
  store i64 1, ptr %header
  %fourth = getelementptr i64, ptr %header, i64 3
  store i64 %data, ptr %fourth
  %fifth = getelementptr i64, ptr %header, i64 4
  store i64 %size, ptr %fifth
  br label %done
done:
  ret ptr %header
}
define void @NRT_MemInfo_call_dtor(ptr %header) {
  call void @free(ptr %header)
  ret void
}
"""
# numba counts references with atomic calls, even in hot loops. These arrays stay in one thread.
_COUNTING = """
define internal void @counted(ptr %header, i64 %change) alwaysinline {
  %foreign = icmp eq ptr %header, null
  br i1 %foreign, label %done, label %count
count:
  %old = load i64, ptr %header
  %new = add i64 %old, %change
  store i64 %new, ptr %header
  %unused = icmp eq i64 %new, 0
  br i1 %unused, label %release, label %done
release:
  call void @NRT_MemInfo_call_dtor(ptr %header)
  br label %done
done:
  ret void
}
"""
_lock = threading.RLock()


def standalone(function: Function) -> Function:
    """Like `kernel`. Other kernels may call it too."""
    return cast(Function, _Standalone(function))


class _Standalone(Deferred):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(lambda: kernel(function), function)
        self._entries: dict[tuple[Any, ...], Callable[..., int]] = {}

    def __call__(self, *arguments: Any) -> Any:
        kinds = tuple(
            [
                (a.dtype.char, a.ndim, a.flags.c_contiguous) if type(a) is np.ndarray else _kind(a)
                for a in arguments
            ]
        )
        if kinds not in self._entries:
            with _lock:
                if kinds not in self._entries:
                    self._entries[kinds] = _entry(self.py_func, kinds) or self._made
        result = self._entries[kinds](*arguments)
        if result == _FAILED:
            raise MemoryError
        return result


def _kind(argument: Any) -> Any:
    if isinstance(argument, tuple):
        return len(argument)
    return "real" if isinstance(argument, float) else "whole"


@cache
def _processor() -> tuple[str, str]:
    """Its name and features, which numba's variables can override."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    name = os.environ.get("NUMBA_CPU_NAME") or llvm.get_host_cpu_name()
    try:
        features = "" if name == "generic" else llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    return name, os.environ.get("NUMBA_CPU_FEATURES", features)


def has_fused_multiply_add() -> bool:
    """Whether the kernels' a·b + c is one instruction, and not a call of the C library."""
    return not llvm.get_process_triple().startswith("x86") or "+fma" in _processor()[1].split(",")


def _machine() -> Any:
    name, features = _processor()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(name, features, opt=3, codemodel="jitdefault", jit=True)


@cache
def _loader() -> Any:
    machine = _machine()
    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)


def _entry(function: Any, kinds: tuple[Any, ...]) -> Callable[..., int] | None:
    """The machine code as a function, or None where it cannot do without numba."""
    identity = repr((fingerprint(function), kinds, _processor(), _ALLOCATOR, _COUNTING, _DATA))
    name = f"{function.__name__}_{hashlib.sha256(identity.encode()).hexdigest()[:24]}"
    code = start_up.kept_code(name)
    if code is None:
        code = _compiled(function, kinds, name)
        start_up.keep_code(name, code)
    if not code:
        return None
    loader = _loader()
    loader.add_object_file(llvm.ObjectFileRef.from_data(code))
    loader.finalize_object()
    scalars: dict[Any, Any] = {"real": ctypes.c_double, "whole": ctypes.c_int64}
    shape = ctypes.CFUNCTYPE(ctypes.c_int64, *(scalars.get(k, ctypes.py_object) for k in kinds))
    return shape(loader.get_function_address(name))


def _compiled(function: Any, kinds: tuple[Any, ...], name: str) -> bytes:
    import numba

    def numba_type(kind: Any) -> Any:
        if isinstance(kind, tuple):
            return numba.types.Array(numba.from_dtype(np.dtype(kind[0])), kind[1], "AC"[kind[2]])
        scalars = {"real": numba.float64, "whole": numba.int64}
        return scalars[kind] if kind in scalars else numba.types.UniTuple(numba.int64, kind)

    signature = tuple(map(numba_type, kinds))
    compiled = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **OPTIONS)(function)
    compiled.compile(signature)
    inner = compiled.overloads[signature].fndesc.llvm_func_name
    module = _with_plain_counts(compiled.inspect_llvm(signature))
    text, count = _entry_point(name, inner, kinds)
    if len(list(module.get_function(inner).arguments)) != count:
        return b""
    module.link_in(llvm.parse_assembly(_ALLOCATOR + text))
    for symbol in (*module.functions, *module.global_variables):
        if not symbol.is_declaration:
            symbol.linkage = "external" if symbol.name == name else "internal"
        elif not (symbol.name.startswith("llvm.") or symbol.name in _FROM_THE_C_LIBRARY):
            return b""
    return bytes(_machine().emit_object(module))


def _with_plain_counts(text: str) -> Any:
    """The module of this LLVM code, with `_COUNTING` inlined in the place of numba's calls."""

    def plain(call: re.Match[str]) -> str:
        return f"call void @counted({call[2]}, i64 {1 if call[1] == 'in' else -1})"

    text, calls = re.subn(r"call void @NRT_(in|de)cref\((.* [%\w.$\"-]+)\)", plain, text)
    module = llvm.parse_assembly(text + _COUNTING * bool(calls))
    if calls:
        passes = llvm.create_new_module_pass_manager()
        passes.add_always_inliner_pass()
        passes.add_simplify_cfg_pass()
        passes.run(module, llvm.create_pass_builder(_machine(), llvm.PipelineTuningOptions()))
    return module


def _entry_point(name: str, inner: str, kinds: tuple[Any, ...]) -> tuple[str, int]:
    """LLVM code that passes Python's arguments on in numba's way, and how many that makes."""
    lines: list[str] = []
    given, passed = [], ["ptr %result", "ptr %error"]

    def read(kind: str, base: str, offset: int) -> str:
        value = f"%v{len(lines)}"
        lines.append(f"{value}at = getelementptr i8, ptr {base}, i64 {offset}")
        lines.append(f"{value} = load {kind}, ptr {value}at")
        return value

    for index, kind in enumerate(kinds):
        argument = f"%a{index}"
        given.append({"real": "double ", "whole": "i64 "}.get(kind, "ptr ") + argument)
        if isinstance(kind, str):
            passed.append(given[-1])
        elif isinstance(kind, int):
            passed += ["i64 0"] * kind
        else:
            data, *lists = (read("ptr", argument, field) for field in (_DATA, _SHAPE, _STRIDES))
            words = [read("i64", base, 8 * axis) for base in lists for axis in range(kind[1])]
            size = "1"
            for length in words[: kind[1]]:
                lines.append(f"{length}size = mul i64 {size}, {length}")
                size = f"{length}size"
            passed += ["ptr null", "ptr null", f"i64 {size}", f"i64 {np.dtype(kind[0]).itemsize}"]
            passed += [f"ptr {data}", *(f"i64 {word}" for word in words)]
    text = [
        f'declare i32 @"{inner}"({", ".join(word.split()[0] for word in passed)})',
        f"define i64 @{name}({', '.join(given)}) {{",
        "%result = alloca i64\n%error = alloca ptr\nstore i64 0, ptr %result",
        *lines,
        f'%status = call i32 @"{inner}"({", ".join(passed)})',
        "%failed = icmp sgt i32 %status, 0\n%value = load i64, ptr %result",
        f"%answer = select i1 %failed, i64 {_FAILED}, i64 %value\nret i64 %answer\n}}",
    ]
    return "\n".join(text), len(passed)
