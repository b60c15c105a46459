"""Kept machine code is used again, but never once it is stale, and a bad cache stops nothing."""

import importlib
import sys

import numpy as np
import pytest

from graphs.runtime import standalone as standalone_module
from graphs.runtime.jit import fingerprint
from graphs.runtime.standalone import standalone

HELPER = """
import numpy as np
from graphs.runtime.jit import inlined
STEP = np.int64(1)
@inlined
def helper(n, more=0):
    return 2 * n + STEP + more
"""
KERNELS = """
import mock_helper
from mock_helper import helper
from graphs.runtime.jit import kernel as ordinary
from graphs.runtime.standalone import standalone
def direct(n):
    return helper(n)
def by_module(n):
    return mock_helper.helper(n)
def nested(n):
    return (lambda: helper(n))()
"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Imports the kernels afresh, as a new process would. Only the helper's file ever changes."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    if config := sys.modules.get("numba.core.config"):
        config.reload_config()
    (tmp_path / "mock_kernels.py").write_text(KERNELS)

    def fresh(helper=HELPER):
        (tmp_path / "mock_helper.py").write_text(helper)
        importlib.invalidate_caches()
        forget()
        return importlib.import_module("mock_kernels")

    def forget():
        for name in ("mock_kernels", "mock_helper"):
            sys.modules.pop(name, None)

    yield fresh
    forget()
    monkeypatch.undo()
    if config := sys.modules.get("numba.core.config"):
        config.reload_config()


def kept(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*direct*")}


@pytest.mark.parametrize("kind", ["ordinary", "standalone"])
def test_the_life_of_a_cache(load, tmp_path, kind):
    def result(helper=HELPER):
        module = load(helper)
        return getattr(module, kind)(module.direct)(10)

    assert result() == 21
    files = kept(tmp_path)
    assert files and result() == 21 and kept(tmp_path) == files, "the second call only loads"
    assert result(HELPER.replace("2 * n", "3 * n")) == 31
    for path in kept(tmp_path):
        path.write_bytes(path.read_bytes()[:40])
    assert result() == 21


@pytest.mark.parametrize("kind", ["ordinary", "standalone"])
def test_no_cache_can_be_written(load, tmp_path, monkeypatch, kind):
    # Permissions do not bind root, but a file in the place of a folder does.
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    (tmp_path / "cache").touch()
    (tmp_path / "__pycache__").touch()
    module = load()
    assert getattr(module, kind)(module.direct)(10) == 21
    assert not kept(tmp_path)


@pytest.mark.parametrize("user", ["direct", "by_module", "nested"])
@pytest.mark.parametrize("edit", [("2 * n", "2 + n"), ("int64(1)", "int64(2)"), ("=0", "=1")])
def test_every_edit_of_a_helper_shows(load, user, edit):
    before, again, after = (
        fingerprint(getattr(load(text), user)) for text in (HELPER, HELPER, HELPER.replace(*edit))
    )
    assert before == again != after


def test_a_standalone_kernel_takes_arrays_numbers_and_tokens(load, monkeypatch):
    def scale(source, target, factor, shift, token):
        scratch = np.empty(source.shape[1])
        for i in range(source.shape[0]):
            for j in range(source.shape[1]):
                scratch[j] = factor * source[i, j] + shift
            for j in range(source.shape[1]):
                target[i, j] = scratch[j]
        return source.size * len(token)

    monkeypatch.delattr(standalone_module, "kernel")  # so that it cannot fall back on numba's call
    source, target = np.arange(24, dtype=np.int32).reshape(4, 6)[::-1, ::2], np.empty((4, 3))
    assert standalone(scale)(source, target, 0.5, -7, (0, 0)) == 24
    assert (target == 0.5 * source - 7).all()


def test_a_standalone_kernel_that_cannot_allocate(load):
    def allocate(size):
        return np.empty(size).ctypes.data

    with pytest.raises(MemoryError):
        standalone(allocate)(2**58)
