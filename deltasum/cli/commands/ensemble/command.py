"""``deltasum ensemble``."""

import os
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from deltasum.cli.common.console import note, print_json, progress_bar
from deltasum.cli.common.groups import with_groups
from deltasum.cli.common.options import (
    Csv,
    Json,
    Memory,
    Plot,
    Scheduler,
    Seed,
    Workers,
    output_path,
)
from deltasum.cluster import cluster_executor
from graphs.runtime.errors import InputError, TooLargeError
from numeric import ensembles

if TYPE_CHECKING:
    from numeric.ensembles import Member, Sample

_STUDY = re.compile(r"(?i)\s*(paper|knn)(?::\s*([0-9]{1,9}))?\s*")


@dataclass(frozen=True)
class _Design:
    families: Annotated[
        list[str],
        typer.Argument(
            metavar="FAMILY...",
            help="gnm:N,M  gnp:N,P  regular:N,DEGREE  random-bipartite:A,B,M  girth:N,M,GIRTH  "
            "small-world:N,K,P  scale-free:N,K; the published studies, paper[:LARGEST_N] and "
            "knn[:LARGEST_n]; or a .jsonl file of stored results, to analyse it.",
        ),
    ]
    samples: Annotated[int, typer.Option(min=1, help="Graphs of each random family.")] = 20
    connectivity: Annotated[
        int, typer.Option(min=0, max=2, help="Redraw until connected (1) or 2-connected (2).")
    ] = 0
    seed: Seed = 0

    def files(self) -> list[str]:
        """The arguments that name stored results."""
        return list(filter(_names_a_file, self.families))

    def drawn(self) -> list["Sample"]:
        """The samples that the other arguments ask for, with the families taking turns."""
        words = (word for word in self.families if not _names_a_file(word))
        samples = dict.fromkeys(sample for word in words for sample in self._samples(word))
        return sorted(samples, key=lambda sample: sample.index)

    def _samples(self, word: str) -> list["Sample"]:
        families, connectivity = [word], self.connectivity
        if study := _STUDY.fullmatch(word):
            largest = [int(study[2])] if study[2] else []
            if study[1].lower() == "paper":
                families, connectivity = ensembles.paper_families(*largest), 2
            else:
                families = ensembles.complete_bipartite_families(*largest)
        samples = ensembles.ensemble_samples(
            families, self.samples, connectivity=connectivity, seed=self.seed
        )
        if not study:
            with suppress(TooLargeError):
                samples[0].graph()  # a mistake in any family shows before the run starts
        return samples


def _names_a_file(word: str) -> bool:
    from graphs.families import FAMILY_NAMES, family_name

    if _STUDY.fullmatch(word) or family_name(word) in FAMILY_NAMES:
        return False
    if family_name(word) in ("paper", "knn"):
        raise InputError(f"{word}: a study takes one whole number, as in paper:18 or knn:20")
    return os.path.exists(word) or bool(re.search(r"^-$|[/\\]|^[^:]*\.\w+$", word))


@dataclass(frozen=True)
class _Run:
    output: Annotated[
        Path, typer.Option(metavar="FILE", help="Store each result here, and resume from it.")
    ] = Path("ensemble.jsonl")
    retry: Annotated[
        bool, typer.Option("--retry", help="Try again the graphs stored as too large.")
    ] = False
    max_seconds: Annotated[
        float, typer.Option(min=1, help="A graph predicted to take one core longer is too large.")
    ] = 3600
    memory: Memory = None
    workers: Workers = None
    scheduler: Scheduler = None

    def members(self, samples: list["Sample"]) -> list["Member"]:
        """Each sample's result, from the file if it is there."""
        from deltasum.ensemble_runs import run_ensemble

        with cluster_executor(self.scheduler) as executor, progress_bar() as progress:
            return run_ensemble(
                samples,
                self.output,
                memory=self.memory,
                workers=self.workers,
                max_seconds=self.max_seconds,
                retry=self.retry,
                executor=executor,
                progress=progress,
            )


def _folder(path: Path | None) -> Path | None:
    if path is not None:
        try:
            path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{path}: cannot be a folder ({error.strerror})") from error
    return path


@with_groups
def command(
    design: _Design,
    run: _Run,
    json: Json = False,
    csv: Csv = None,
    zeros_csv: Annotated[
        Path | None,
        typer.Option(metavar="FILE", callback=output_path, help="Write every zero, with clusters."),
    ] = None,
    plot: Plot = None,
    figures: Annotated[
        Path | None, typer.Option(metavar="DIR", callback=_folder, help="Draw all the figures.")
    ] = None,
) -> None:
    """Chromatic zeros of many random graphs, and their laws.

    A run that is stopped resumes when the command is given again. --csv has a row for each graph.

    Example: deltasum ensemble paper:18 --samples 10 --output study.jsonl --figures study
    """
    from deltasum.cli.commands.ensemble.report import EnsembleReport
    from deltasum.files.graphs.ensemble_store import read_members

    taken = {os.path.realpath(file) for file in (str(run.output), *design.files())}
    for path in filter(None, (csv, zeros_csv, plot)):
        if os.path.realpath(path) in taken:
            raise InputError(f"{path}: this would overwrite stored results or another output")
        taken.add(os.path.realpath(path))
    members = [member for file in design.files() for member in read_members(file)]
    if samples := design.drawn():
        members += run.members(samples)
    computed_last = sorted(members, key=lambda member: not member.too_large)
    report = EnsembleReport({member.sample: member for member in computed_last}.values())
    if csv:
        report.write_graphs(csv)
    if zeros_csv:
        report.write_zeros(zeros_csv)
    if plot or figures:
        report.draw(plot, figures)
    if json:
        print_json(report.record())
    else:
        print(*report.lines(), sep="\n")
    if report.refused:
        first, count = report.refused[0], len(report.refused)
        reason = f"{first.sample.family}, number {first.sample.index}: {first.too_large}"
        note(f"{count} too large (--retry with more --memory or --max-seconds); {reason}")
