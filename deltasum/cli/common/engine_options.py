"""The options of every command that runs a polynomial engine."""

import itertools
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, cast

import typer

from deltasum.cli.common.console import progress_bar
from deltasum.cli.common.options import Memory, Scheduler, Workers
from deltasum.cluster import cluster_executor
from symbolic.engines.resources import EngineName, Options


@dataclass(frozen=True)
class EngineOptions:
    """What the computation may use. None of it changes a result."""

    engine: Annotated[str, typer.Option(help="auto, rewriting, frontier or dense.")] = "auto"
    memory: Memory = None
    workers: Workers = None
    checkpoint: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Keep finished work here, and resume from it."),
    ] = None
    scheduler: Scheduler = None
    _sessions: Iterator[int] = field(init=False, default_factory=lambda: itertools.count(1))

    @contextmanager
    def session(self) -> Iterator[Options]:
        """The keyword arguments for one graph's computation, with its progress bar."""
        number, folder = next(self._sessions), self.checkpoint
        with cluster_executor(self.scheduler) as executor, progress_bar() as progress:
            yield Options(
                engine=cast(EngineName, self.engine.lower()),
                memory=self.memory,
                workers=self.workers,
                progress=progress,
                checkpoint=folder / f"graph-{number}" if folder and number > 1 else folder,
                executor=executor,
            )
