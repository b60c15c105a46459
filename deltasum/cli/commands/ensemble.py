"""``deltasum ensemble``."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from deltasum.cli.console import note, print_json, progress_bar
from deltasum.cli.groups import with_groups
from deltasum.cli.options import Csv, Json, Memory, Plot, Scheduler, Seed, Workers, output_path
from deltasum.cluster import cluster_executor
from graphs.errors import InputError
from numeric import ensembles

if TYPE_CHECKING:
    from numeric.ensembles import Member, Sample


@dataclass(frozen=True)
class _Design:
    families: Annotated[
        list[str],
        typer.Argument(
            metavar="FAMILY...",
            help="gnm:N,M  gnp:N,P  regular:N,DEGREE  bipartite:A,B,M  girth:N,M,GIRTH  "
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
        return [word for word in self.families if re.search(r"(?i)^-$|[/\\]|^[^:]*\.\w+$", word)]

    def drawn(self) -> Iterator["Sample"]:
        """The samples that the other arguments ask for."""
        files = self.files()
        for word in (word for word in self.families if word not in files):
            families, connectivity = [word], self.connectivity
            if study := re.fullmatch(r"(paper|knn)(?::([0-9]{1,9}))?", word.strip().lower()):
                largest = [int(study[2])] if study[2] else []
                if study[1] == "paper":
                    families, connectivity = ensembles.paper_families(*largest), 2
                else:
                    families = ensembles.complete_bipartite_families(*largest)
            yield from ensembles.ensemble_samples(
                families, self.samples, connectivity=connectivity, seed=self.seed
            )


@dataclass(frozen=True)
class _Run:
    output: Annotated[
        Path, typer.Option(metavar="FILE", help="Store each result here, and resume from it.")
    ] = Path("ensemble.jsonl")
    retry: Annotated[
        bool, typer.Option("--retry", help="Try again the graphs stored as too large.")
    ] = False
    max_seconds: Annotated[
        float, typer.Option(help="A graph predicted to take one core longer is too large.")
    ] = 3600
    memory: Memory = None
    workers: Workers = None
    scheduler: Scheduler = None

    def members(self, samples: list["Sample"]) -> list["Member"]:
        """Each sample's result, from the file if it is there."""
        from deltasum.files.ensemble_store import open_store

        with open_store(self.output) as store, progress_bar() as progress, ExitStack() as stack:
            known = store.members
            missing = [s for s in samples if s not in known or (self.retry and known[s].too_large)]
            done = len(samples) - len(missing)
            if done:
                note(f"{self.output} already holds {done} of the {len(samples)} graphs")
            for member in self._compute(missing, stack) if missing else ():
                store.add(member)
                done += 1
                progress("graphs", done / len(samples))
            return [known[sample] for sample in samples]

    def _compute(self, samples: list["Sample"], stack: ExitStack) -> Iterator["Member"]:
        from deltasum.ensemble_runs import members_on_this_machine

        if self.scheduler:
            members = ensembles.compute_members(
                samples,
                memory=self.memory,
                workers=self.workers or 1,
                max_seconds=self.max_seconds,
                executor=stack.enter_context(cluster_executor(self.scheduler)),
            )
        else:
            members = members_on_this_machine(
                samples, memory=self.memory, workers=self.workers, max_seconds=self.max_seconds
            )
        return stack.enter_context(closing(members))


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
    """Chromatic zeros of many random graphs, with their statistics and scaling laws.

    A run that is stopped resumes when the command is given again. --csv has a row for each graph.

    Example: deltasum ensemble paper:18 --samples 10 --output study.jsonl --figures study
    """
    from deltasum.cli.ensemble_report import EnsembleReport
    from deltasum.files.ensemble_store import read_members

    kept = {Path(file).resolve() for file in (run.output, *design.files())}
    for path in (csv, zeros_csv, plot):
        if path and path.resolve() in kept:
            raise InputError(f"{path}: this would overwrite the stored results")
    members = [member for file in design.files() for member in read_members(file)]
    # In turns, so that a mistake in any family shows at once.
    if samples := sorted(dict.fromkeys(design.drawn()), key=lambda sample: sample.index):
        members += run.members(samples)
    computed_last = sorted(members, key=lambda member: not member.too_large)
    report = EnsembleReport({member.sample: member for member in computed_last}.values())
    if csv:
        report.write_graphs(csv)
    if zeros_csv:
        report.write_zeros(zeros_csv)
    if plot or figures:
        report.draw(plot, figures)
    print_json(report.record()) if json else print(*report.lines(), sep="\n")
    if report.refused:
        first = report.refused[0]
        reason = f"{first.sample.family}, number {first.sample.index}: {first.too_large}"
        note(
            f"{len(report.refused)} too large (--retry with more --memory or --max-seconds); {reason}"
        )
