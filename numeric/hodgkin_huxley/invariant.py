"""The invariant laws of the neuron, projected on planes: at each phase, and pooled over all."""

from collections.abc import Mapping, Sequence

from graphs.runtime.errors import InputError
from graphs.runtime.progress import Progress
from numeric.arguments import check_memory, one_of, positive, whole
from numeric.hodgkin_huxley.averages import BURN_IN, batch_edges
from numeric.hodgkin_huxley.density import KDE2D_FACTOR, Density, DensitySum
from numeric.hodgkin_huxley.model import COORDINATES, PLANES, Model
from numeric.hodgkin_huxley.noise import counter_noise
from numeric.hodgkin_huxley.plan import STATISTICS_STEPS, make_plan
from numeric.hodgkin_huxley.simulation import pieces

Plane = tuple[str, str]
Range = tuple[float, float]

_KDE2D_WIDTHS = {"V": 10, "n": 0.07, "m": 0.08, "h": 0.06}
_POOLED_RANGES = {"V": (-30.0, 120.0), "n": (0.2, 0.9), "m": (-0.1, 1.1), "h": (0.0, 0.8)}
_PHASE_RANGES = _POOLED_RANGES | {"n": (0.0, 1.0)}


def phase_densities(
    model: Model,
    periods: int = 750,
    *,
    plane: Plane = ("V", "n"),
    phases: int = 25,
    sigma: Mapping[str, float] | None = None,
    kde2d_width: Mapping[str, float] | None = None,
    ranges: Mapping[str, Range] | None = None,
    grid: int = 500,
    method: str = "binned",
    burn_in: int = BURN_IN,
    steps_per_period: int | None = None,
    scheme: str = "euler",
    seed: int = 0,
    progress: Progress | None = None,
) -> list[Density]:
    """ψ_s for s = jT/phases, j = 0..phases: the density of the states at kT + s along one path.

    `sigma`, `kde2d_width` (4σ) and `ranges` map a coordinate's name to its value, and default to
    the thesis's: σ is 2.5, 0.0175, 0.02 and 0.015 for V, n, m and h. See `kernel_density`.

    Args:
        model: The neuron and its input.
        periods: How many periods of the input to run for.
        plane: The names of two coordinates.
        phases: The number of parts of a period.
        sigma: The kernel's standard deviation along each axis.
        kde2d_width: Four times that, as R's kde2d takes it.
        ranges: The two ends of each axis.
        grid: The number of points along each axis.
        method: "binned" or "exact".
        burn_in: The periods at the start that do not count.
        steps_per_period: The number of time steps in a period.
        scheme: "euler", "rush-larsen" or "strang".
        seed: Fixes the noise.
        progress: Hears the stage, and the share that is done.

    Returns:
        The densities, in the order of j.

    Raises:
        DivergenceError: If the step is too long for the input.
        InputError: If an argument is out of its range.

    Example:
        >>> from numeric.hodgkin_huxley import preset
        >>> len(phase_densities(preset("regular"), 20, phases=5, grid=20))
        6
    """
    phases = whole(phases, "phases")
    least = phases * -(-STATISTICS_STEPS // phases)
    plan = make_plan(model, periods, steps_per_period, scheme, None, least)
    if plan.steps_per_period % phases:
        raise InputError(f"steps_per_period must be a multiple of the {phases} phases")
    batch_edges(periods, burn_in)
    _check_size(phases + 1, grid)
    setting = _setting(plane, sigma, kde2d_width, _ranges(model, _PHASE_RANGES, ranges))
    sums = [DensitySum(*setting, grid, method) for _ in range(phases + 1)]
    per_period, seen = int(plan.steps_per_period), 0
    last = (int(periods) - int(burn_in)) * phases
    keep, stride = int(burn_in) * per_period, per_period // phases
    for piece in pieces(plan, counter_noise(seed, [0]), keep, stride, progress):
        x, y = piece[plane[0]], piece[plane[1]]
        for j, total in enumerate(sums):
            # The end of a period is the start of the next, but for the very first and last.
            first = max(j - seen, (j - seen) % phases)
            place = slice(first, max(last + j - phases + 1 - seen, 0), phases)
            total.add(x[place], y[place])
        seen += len(x)
    return [total.density() for total in sums]


def pooled_densities(
    model: Model,
    periods: int = 110,
    *,
    planes: Sequence[Plane] = PLANES,
    sigma: Mapping[str, float] | None = None,
    kde2d_width: Mapping[str, float] | None = None,
    ranges: Mapping[str, Range] | None = None,
    grid: int = 500,
    method: str = "binned",
    burn_in: int = BURN_IN,
    steps_per_period: int | None = None,
    scheme: str = "euler",
    seed: int = 0,
    progress: Progress | None = None,
) -> dict[Plane, Density]:
    """The density of all of a path's states after the burn-in, on each plane, in constant memory.

    It is the mean of ψ_s over s. The options are those of `phase_densities`.

    Args:
        model: The neuron and its input.
        periods: How many periods of the input to run for.
        planes: Pairs of the coordinates' names. Default: the six of V, n, m and h.
        sigma: The kernel's standard deviation along each axis.
        kde2d_width: Four times that, as R's kde2d takes it.
        ranges: The two ends of each axis.
        grid: The number of points along each axis.
        method: "binned" or "exact".
        burn_in: The periods at the start that do not count.
        steps_per_period: The number of time steps in a period.
        scheme: "euler", "rush-larsen" or "strang".
        seed: Fixes the noise.
        progress: Hears the stage, and the share that is done.

    Returns:
        The density of each plane.

    Raises:
        DivergenceError: If the step is too long for the input.
        InputError: If an argument is out of its range.

    Example:
        >>> from numeric.hodgkin_huxley import preset
        >>> pooled_densities(preset("regular"), 20, grid=20)["V", "n"].values.shape
        (20, 20)
    """
    plan = make_plan(model, periods, steps_per_period, scheme, None)
    keep = round(batch_edges(periods, burn_in)[0] * plan.steps_per_period)
    _check_size(len(planes), grid)
    bounds = _ranges(model, _POOLED_RANGES, ranges)
    settings = [_setting(plane, sigma, kde2d_width, bounds) for plane in planes]
    sums = {
        (plane[0], plane[1]): DensitySum(*setting, grid, method)
        for plane, setting in zip(planes, settings, strict=True)
    }
    for piece in pieces(plan, counter_noise(seed, [0]), keep, 1, progress):
        for (first, second), total in sums.items():
            total.add(piece[first], piece[second])
    return {plane: total.density() for plane, total in sums.items()}


def _ranges(
    model: Model, usual: dict[str, Range], given: Mapping[str, Range] | None
) -> dict[str, Range]:
    low, high = (end + model.membrane.offset_mv for end in usual["V"])
    return usual | {"V": (low, high)} | dict(given or {})


def _check_size(count: int, grid: int) -> None:
    size = 16 * count * max(whole(grid, "grid", 2), 300) ** 2
    check_memory(
        size, f"{count:,} densities of {grid:,} × {grid:,}", "try fewer, or a coarser grid"
    )


def _setting(
    plane: Plane,
    sigma: Mapping[str, float] | None,
    kde2d_width: Mapping[str, float] | None,
    ranges: Mapping[str, Range],
) -> tuple[list[float], list[Range]]:
    """The σ and the range of each of a plane's coordinates."""
    if len(plane) != 2 or plane[0] == plane[1]:
        raise InputError(f"a plane is two different coordinates, such as V and n, not {plane!r}")
    if not all(isinstance(given or {}, Mapping) for given in (sigma, kde2d_width)):
        raise InputError("sigma and kde2d_width map a coordinate's name to a number")
    sigma, kde2d_width = dict(sigma or {}), dict(kde2d_width or {})
    for name in (*plane, *sigma, *kde2d_width, *ranges):
        one_of(name, "a coordinate", COORDINATES)
        if name in sigma and name in kde2d_width:
            raise InputError(f"{name} has both a sigma and a kde2d width; give one")
    widths = _KDE2D_WIDTHS | kde2d_width
    sigmas = {n: positive(w, f"the kde2d width of {n}") / KDE2D_FACTOR for n, w in widths.items()}
    sigmas |= {name: positive(value, f"the sigma of {name}") for name, value in sigma.items()}
    for name in plane:
        if name not in sigmas or name not in ranges:
            raise InputError(f"{name} has no usual bandwidth or range; give both")
    return [sigmas[name] for name in plane], [ranges[name] for name in plane]
