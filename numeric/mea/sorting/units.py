"""What a sort returns."""

from dataclasses import dataclass

import numpy as np

from numeric.mea.sorting.faults import Fault


@dataclass(frozen=True, eq=False)
class Waveform:
    """A unit's spike, filtered as for finding peaks.

    Attributes:
        electrodes: The electrodes that it is given for, the strongest first.
        times_ms: The time of each sample, counted from the spike's time.
        mean_uv: The mean, as electrodes × samples.
        deviation_uv: The standard deviation of single spikes from that mean.

    Example:
        >>> from numeric import mea
        >>> made = mea.simulate(mea.grid_positions(2, 2), cells=1, duration_s=2)
        >>> waveform = mea.sort(made.recording).units[0].waveform
        >>> bool(waveform.mean_uv[0].min() < -20)
        True
    """

    electrodes: tuple[int, ...]
    times_ms: np.ndarray
    mean_uv: np.ndarray
    deviation_uv: np.ndarray


@dataclass(frozen=True, eq=False)
class Unit:
    """A putative cell.

    Attributes:
        spike_times: In seconds on the recording's clock: those of its earliest clear peak.
        electrodes: Its contacts, the strongest first.
        delays_ms: How much later than the spike's time each contact has its peak.
        presence: The share of the spikes for which each contact has a peak.
        amplitudes_uv: The height of each contact's peaks after filtering.
        rate_hz: Spikes a second, in the time that was not blanked.
        refractory_violations: How many intervals are shorter than the refractory time.
        snr: The peak of its mean waveform, in σ of that channel's noise.
        contamination: The share of its spikes that are other cells', judged by the violations;
            None if the refractory time is too short to show any.
        label: ``good``, ``multi-unit`` or ``noise``.
        doubts: The reasons for a label other than ``good``, in words.
        waveform: Its mean spike.
        spike_samples: The sample of the recording that is nearest to each spike.

    `amplitudes_uv`, `snr`, `waveform` and `spike_samples` are None if only times were given.

    Example:
        >>> from numeric import mea
        >>> times = np.cumsum(np.random.default_rng(0).uniform(0.01, 0.2, 100))
        >>> (unit,) = mea.sort_peaks([times, times + 0.0002]).units
        >>> unit.electrodes, unit.label
        ((0, 1), 'good')
    """

    spike_times: np.ndarray
    electrodes: tuple[int, ...]
    delays_ms: tuple[float, ...]
    presence: tuple[float, ...]
    amplitudes_uv: tuple[float, ...] | None
    rate_hz: float
    refractory_violations: int
    snr: float | None = None
    contamination: float | None = None
    label: str = "good"
    doubts: tuple[str, ...] = ()
    waveform: Waveform | None = None
    spike_samples: np.ndarray | None = None


@dataclass(frozen=True, eq=False)
class Sorting:
    """The units of a recording, and what else the sort found.

    Attributes:
        units: In the order of their strongest electrodes.
        duration_s: The length of the recording.
        peaks: How many peaks passed the threshold, on all electrodes together.
        explained: The share of the peaks that belong to a unit.
        positions: Where the electrodes are, if that is known.
        rate_hz: The sampling rate.
        noise_uv: σ of each channel's noise after filtering.
        polarity: Whether the peaks were ``negative`` or ``positive``.
        reference: ``median`` if the channels' median was subtracted, or else ``none``.
        faults: What is wrong with single channels.
        blanked_s: The starts and ends of the stretches that were left out on all channels.
        artefacts: What looked like units, but keeps time with the mains.
        polarity_in_doubt: Whether the spikes left the polarity open, so that the usual was taken.
        least_gain: If the gain changed and was evened out, its lowest value over its highest.
            Voltages are then those at the median gain.

    `rate_hz`, `noise_uv`, `polarity` and `reference` are None if only times were given.

    Example:
        >>> from numeric import mea
        >>> made = mea.simulate(mea.grid_positions(2, 2), cells=2, duration_s=2)
        >>> sorting = mea.sort(made.recording)
        >>> len(sorting.units), sorting.polarity, sorting.faults
        (2, 'negative', ())
    """

    units: tuple[Unit, ...]
    duration_s: float
    peaks: int
    explained: float
    positions: np.ndarray | None
    rate_hz: float | None = None
    noise_uv: np.ndarray | None = None
    polarity: str | None = None
    reference: str | None = None
    faults: tuple[Fault, ...] = ()
    blanked_s: tuple[tuple[float, float], ...] = ()
    artefacts: tuple[Unit, ...] = ()
    polarity_in_doubt: bool = False
    least_gain: float | None = None

    @property
    def spike_times(self) -> list[np.ndarray]:
        """Each unit's spikes, in seconds."""
        return [unit.spike_times for unit in self.units]
