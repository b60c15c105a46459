"""Printing and saving a reconstructed network."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from deltasum.cli.commands.networks.options import Reporting
from deltasum.cli.common.console import note, print_json
from deltasum.files.networks.connections import write_connectivity
from numeric.connectivity.quality import quality, roc_area
from numeric.connectivity.result import REASONS, Connectivity

DIRECTION = "weights[i][j] is the connection from j to i"
_SHOWN = 20


def report(
    found: Connectivity,
    names: Sequence[str],
    options: Reporting,
    truth: np.ndarray | None,
    unit: str,
    keys: Mapping[str, Any],
    lines: Sequence[str] = (),
) -> None:
    """`keys` go into the JSON, and `lines` into the text."""
    for warning in found.warnings:
        note(warning)
    reasons = Counter(found.reasons[np.isnan(found.weights)].tolist())
    for reason, count in reasons.most_common():
        advice = "; add runs with other drives" * (reason == "underdetermined")
        advice += ", or try --sparse" * (bool(advice) and not found.guessed.any())
        note(f"{count} weight(s) are unknown: {REASONS[reason]}{advice}")
    scores = {} if truth is None else _scores(found, truth)
    if options.csv:
        write_connectivity(options.csv, found, names, options.sigmas)
    if options.json:
        print_json(_record(found, names, options.sigmas) | dict(keys) | scores)
    else:
        print(*_text(found, names, options.sigmas), *lines, sep="\n")
        for name, score in scores.items():
            if score is not None:
                print(f"{name.replace('_', ' ').replace('roc', 'ROC')}: {score:.4g}")
    if options.plot:
        from deltasum.plots.figure import save_figure
        from deltasum.plots.networks import plot_connectivity

        save_figure(plot_connectivity(found, unit, names, truth), options.plot)


def with_nulls(values: np.ndarray) -> list[Any]:
    """Nested lists, with None for NaN."""
    return np.where(np.isnan(values), np.array(None), values).tolist()


def _record(found: Connectivity, names: Sequence[str], sigmas: float) -> dict[str, Any]:
    labels, signs = np.array(names, object), found.signs(sigmas)
    whole_signs = np.where(np.isnan(signs), np.array(None), np.nan_to_num(signs).astype(int))
    return {
        "weights": with_nulls(found.weights),
        "standard_errors": with_nulls(found.standard_errors),
        "signs": whole_signs.tolist(),
        "direction": DIRECTION,
        "unknown": [
            {"receiver": name, "reason": reason, "senders": labels[row == reason].tolist()}
            for name, row in zip(names, found.reasons, strict=True)
            for reason in sorted(set(row) - {""})
        ],
        "guessed": [
            {"receiver": name, "senders": labels[row].tolist()}
            for name, row in zip(names, found.guessed, strict=True)
            if row.any()
        ],
        "equations": found.equations.tolist(),
        "residuals": with_nulls(found.residuals),
        "misfit": labels[found.misfit].tolist(),
        "warnings": list(found.warnings),
    }


def _scores(found: Connectivity, truth: np.ndarray) -> dict[str, float | None]:
    errors, present = np.abs(found.weights - truth), truth != 0
    absent = ~present & ~np.eye(len(truth), dtype=bool)
    return {
        "largest_error": None if np.isnan(errors).all() else float(np.nanmax(errors)),
        "quality": quality(truth, found.weights) if present.any() else None,
        "roc_area": roc_area(truth, found.weights) if present.any() and absent.any() else None,
    }


def _text(found: Connectivity, names: Sequence[str], sigmas: float) -> Iterator[str]:
    signs = found.signs(sigmas)
    pairs = np.argwhere(np.abs(signs) == 1)
    strongest = pairs[np.argsort(-np.abs(found.weights[tuple(pairs.T)]), kind="stable")[:_SHOWN]]
    width = max(8, *map(len, names))
    if len(pairs):
        yield f"{'sender':>{width}} -> {'receiver':<{width}} {'weight':>12}  standard error"
    for i, j in strongest:
        weight, error = found.weights[i, j], found.standard_errors[i, j]
        mark = "  misfit" * bool(found.misfit[i])
        yield f"{names[j]:>{width}} -> {names[i]:<{width}} {weight:12.6g}  {error:.1e}{mark}"
    if len(pairs) > _SHOWN:
        yield f"and {len(pairs) - _SHOWN} weaker ones; --csv and --json give all"
    yield (
        f"{len(names)} nodes, {(signs > 0).sum()} positive and {(signs < 0).sum()} negative "
        f"connections, {np.isnan(signs).sum()} weights unknown"
    )
