"""The options of every command that runs a polynomial engine."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated, cast

import typer

from deltasum.cli.console import progress_bar
from deltasum.cli.options import Memory, Workers
from symbolic.resources import Engine, Options


@dataclass(frozen=True)
class EngineOptions:
    """What the computation may use. None of it changes a result."""

    engine: Annotated[str, typer.Option(help="auto, rewriting, frontier or dense.")] = "auto"
    memory: Memory = None
    workers: Workers = None

    @contextmanager
    def session(self) -> Iterator[Options]:
        """The keyword arguments for one computation, with its progress bar."""
        with progress_bar() as progress:
            yield Options(
                engine=cast(Engine, self.engine.lower()),
                memory=self.memory,
                workers=self.workers,
                progress=progress,
            )
