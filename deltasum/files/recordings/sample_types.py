"""Telling from a raw file's bytes that they are not samples of the type that was assumed.

Voltages change little from one sample to the next. Read as the wrong type, they jump across its
whole range, or half of each number turns into a channel of its own.
"""

import numpy as np

_JUMP = 2**12  # no amplifier that suits its converter makes such steps as a rule
_FEWEST_FRAMES = 64
_VOLTAGES = (1e-12, 1e9)  # in any unit from volts to the counts of a 32-bit converter


def likelier_type(data: bytes, channels: int, assumed: str) -> str | None:
    """Another type that the bytes fit, if they do not fit the `assumed` one."""
    if len(data) < 8 * channels * _FEWEST_FRAMES or _fits(data, channels, assumed):
        return None
    others = ("float32", "float64", "uint16", "int16", "int32", "big-endian int16")
    return next((kind for kind in others if kind != assumed and _fits(data, channels, kind)), None)


def _fits(data: bytes, channels: int, kind: str) -> bool:
    dtype = np.dtype(">i2") if kind.startswith("big") else np.dtype(kind).newbyteorder("<")
    frames = len(data) // (dtype.itemsize * channels)
    flat = np.frombuffer(data, dtype, frames * channels)
    if dtype.kind == "f":
        sizes = np.abs(flat[np.isfinite(flat) & (flat != 0)])
        usual = np.count_nonzero((sizes > _VOLTAGES[0]) & (sizes < _VOLTAGES[1]))
        if usual < 0.99 * np.count_nonzero(flat.view(f"u{dtype.itemsize}") << 1):
            return False
    if _are_halves(flat):
        return False
    if dtype.kind == "f":
        return True
    steps = np.abs(np.diff(flat.reshape(frames, channels).astype(float), axis=0))
    jumpy = (steps > _JUMP ** (dtype.itemsize / 2)).mean(axis=0) > 0.05
    return bool(jumpy.mean() < 0.45)


def _are_halves(flat: np.ndarray) -> bool:
    """Whether every other number is only the empty end, or the sign, of a wider one."""
    pairs = flat[: len(flat) // 2 * 2].view(f"<i{flat.itemsize}").reshape(-1, 2)
    low, high = pairs.T
    if not pairs.any():
        return False
    return bool((low == 0).all() or (flat.itemsize == 2 and (high == -1 * (low < 0)).mean() > 0.99))
