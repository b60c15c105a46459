"""What a computation may use."""

import os
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cache
from typing import Literal, TypedDict

from graphs.errors import InputError
from graphs.machine import core_count, default_memory
from graphs.progress import Progress, silent

Engine = Literal["auto", "rewriting", "frontier", "dense"]
ENGINES = ("auto", "rewriting", "frontier", "dense")


class Options(TypedDict, total=False):
    """The keyword arguments of every graph polynomial. None of them changes a result.

    engine: "auto", "rewriting", "frontier" or "dense".
    memory: bytes that the engine's tables may fill. Default: 70 % of the machine or container.
    workers: threads to use. Default: one a core.
    progress: called with a stage's name and the share of it that is done.
    checkpoint: a folder that keeps finished work, from which an interrupted call resumes.
    executor: runs the independent parts of one large polynomial, on a cluster for instance.
    """

    engine: Engine
    memory: int | None
    workers: int | None
    progress: Progress | None
    checkpoint: str | os.PathLike[str] | None
    executor: Executor | None


@dataclass(frozen=True)
class Resources:
    """`Options` with the defaults filled in."""

    engine: Engine
    memory: int
    workers: int
    progress: Progress = silent
    checkpoint: str | os.PathLike[str] | None = None
    executor: Executor | None = None

    @classmethod
    def of(cls, options: Options) -> "Resources":
        if unknown := options.keys() - Options.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        engine = options.get("engine", "auto")
        if engine not in ENGINES:
            raise InputError(f"unknown engine {engine!r}; choose from {', '.join(ENGINES)}")
        memory, workers = options.get("memory"), options.get("workers")
        for name, value in (("memory", memory), ("workers", workers)):
            if value is not None and not (isinstance(value, int | float) and 1 <= value < 2**80):
                raise InputError(f"{name} is a positive number, not {value!r}")
        return cls(
            engine,
            int(memory or _default_memory()),
            int(workers or core_count()),
            options.get("progress") or silent,
            options.get("checkpoint"),
            options.get("executor"),
        )


_default_memory = cache(default_memory)
