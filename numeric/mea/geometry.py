"""Where the electrodes are, and which of them one cell can reach."""

from typing import Any

import numpy as np

from graphs.runtime.errors import InputError, TooLargeError
from numeric.arguments import finite_array, positive, whole

MAX_ELECTRODES, MAX_NEIGHBOURS = 32_768, 1024
_SPAN = (
    4.001  # two contacts of a cell are at most 2R = 4 pitches apart (2.2); positions are rounded
)
_BLOCK = 256


def grid_positions(columns: int, rows: int, pitch: float = 1.0) -> np.ndarray:
    """The x and y of a rectangular array, row by row (2.1).

    Args:
        columns: How many electrodes a row has.
        rows: How many rows there are.
        pitch: The distance between neighbours, in µm.

    Returns:
        A row of x and y for each electrode.

    Raises:
        TooLargeError: If there would be over 32,768 electrodes.

    Example:
        >>> grid_positions(2, 1, pitch=100).tolist()
        [[50.0, 50.0], [150.0, 50.0]]
    """
    check_count(whole(columns, "columns") * whole(rows, "rows"))
    y, x = np.divmod(np.arange(columns * rows), columns)
    return (np.column_stack([x, y]) + 0.5) * positive(pitch, "the pitch")


def check_count(electrodes: int) -> None:
    """Refuse an array that is past the limit."""
    if electrodes > MAX_ELECTRODES:
        raise TooLargeError(f"{electrodes:,} electrodes, and the limit is {MAX_ELECTRODES:,}")


def checked_positions(positions: Any, count: int | None = None) -> np.ndarray:
    """One row of x and y, or of x, y and z, for each of `count` electrodes."""
    array = finite_array(positions, "positions", 2)
    if array.shape[1] not in (2, 3) or not len(array):
        raise InputError(
            f"positions must be rows of x and y, or x, y and z, not shape {array.shape}"
        )
    if count is not None and len(array) != count:
        raise InputError(f"there are {count} electrodes, but {len(array)} positions")
    if np.abs(array).max() > 1e12:
        raise InputError("a position is beyond 1e12; they are in µm")
    check_count(len(array))
    return array


def distances(positions: np.ndarray, point: np.ndarray) -> np.ndarray:
    """How far each electrode is from a point."""
    return np.sqrt(sum((axis - at) ** 2 for axis, at in zip(positions.T, point, strict=True)))


def nearest(positions: np.ndarray, electrode: int, most: int) -> np.ndarray:
    """An electrode, and then its nearest others."""
    away = distances(positions, positions[electrode])
    away[electrode] = -1
    some = np.flatnonzero(away <= np.partition(away, min(most, len(away)) - 1)[:most][-1])
    return some[np.argsort(away[some], kind="stable")][:most]


def widest_axes(positions: np.ndarray) -> np.ndarray:
    """The two coordinates for a picture: those along which the electrodes spread most."""
    return np.sort(np.argsort(-np.ptp(positions, axis=0), kind="stable")[:2])


def pitch_of(positions: np.ndarray) -> float:
    """The median distance from an electrode to the nearest other; 1 if there is no other."""
    points = np.unique(positions, axis=0)
    if len(points) < 2:
        return 1.0
    probes = points[:: len(points) // _BLOCK + 1]
    return float(np.median([np.partition(distances(points, point), 1)[1] for point in probes]))


def default_radius(positions: np.ndarray) -> float:
    """How far apart two contacts of one cell may be."""
    return _SPAN * pitch_of(positions)


def within(positions: np.ndarray | None, count: int, radius: float | None) -> list[np.ndarray]:
    """For each electrode, those up to `radius` away, itself included; all, without positions."""
    if positions is None:
        if radius is not None:
            raise InputError("a radius needs the positions of the electrodes")
        return [_limited(np.arange(count), "give their positions")] * count
    reach = default_radius(positions) if radius is None else positive(radius, "the radius")
    around = (np.flatnonzero(distances(positions, point) <= reach) for point in positions)
    return [_limited(near, "give a smaller radius") for near in around]


def _limited(near: np.ndarray, advice: str) -> np.ndarray:
    if len(near) > MAX_NEIGHBOURS:
        raise TooLargeError(
            f"{len(near):,} electrodes could share a cell, and the limit is {MAX_NEIGHBOURS:,}; "
            + advice
        )
    return near
