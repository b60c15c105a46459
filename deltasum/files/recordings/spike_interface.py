"""SpikeInterface recordings in, and sortings out.

A path goes only to the reader of one named format. SpikeInterface's general loader, its own
folders and NWB in Zarr may all unpickle what they find, which runs code, so none is offered.
"""

import os
from pathlib import Path
from typing import Any

import numpy as np

from deltasum.extras import import_extra
from deltasum.files.output import replacing
from graphs.runtime.errors import InputError
from numeric.arguments import one_of, positive, whole
from numeric.mea import Recording, Sorting, sort

FILE_FORMATS = (
    "biocam",
    "blackrock",
    "intan",
    "maxwell",
    "mcsh5",
    "mcsraw",
    "nwb",
    "plexon",
    "spike2",
)
FOLDER_FORMATS = ("neuralynx", "openephys", "spikeglx", "tdt")


def sort_spikeinterface(recording: Any, positions: Any = None, **options: Any) -> Any:
    """Sort a SpikeInterface recording of one segment into a SpikeInterface sorting.

    `options` are those of `numeric.mea.sort`.
    """
    return to_spikeinterface(sort(from_spikeinterface(recording, positions), **options))


def from_spikeinterface(
    recording: Any, positions: Any = None, segment: int | None = None
) -> Recording:
    """Wrap one segment of a recording, without reading it. Positions are by default its probe's."""
    if not isinstance(recording, import_extra("spikeinterface.core", "neuro").BaseRecording):
        raise InputError(f"expected a SpikeInterface recording, not {type(recording).__name__}")
    segments = recording.get_num_segments()
    if segment is None and segments > 1:
        raise InputError(
            f"the recording has {segments} segments; choose one with --segment (segment=)"
        )
    index = whole(segment or 0, "the segment", 0)
    if index >= segments:
        raise InputError(f"there is no segment {index}; the {segments} are counted from 0")
    if positions is None:
        if not recording.has_channel_location():
            raise InputError("the recording has no positions; give --positions (positions=)")
        positions = recording.get_channel_locations()
    if len(positions) != recording.get_num_channels():
        count = recording.get_num_channels()
        raise InputError(
            f"the recording has {count} channels, but there are {len(positions)} positions"
        )
    gains = recording.get_channel_gains()
    signs = None if gains is None or (gains >= 0).all() else np.sign(gains).astype(np.float32)

    def read(start: int, stop: int) -> np.ndarray:
        try:
            traces = recording.get_traces(segment_index=index, start_frame=start, end_frame=stop)
        except OSError as error:
            raise InputError(f"samples {start} to {stop} cannot be read ({error})") from error
        return traces if signs is None else traces * signs

    samples, rate = recording.get_num_samples(index), float(recording.get_sampling_frequency())
    return Recording(
        read,
        samples,
        rate,
        positions,
        1.0 if gains is None else np.abs(gains),
        channel_names(recording),
    )


def channel_names(recording: Any) -> list[str]:
    """The electrodes' labels if the format has any, or else the channels' ids."""
    labels = recording.get_property("electrode_labels")
    return [str(name) for name in (recording.get_channel_ids() if labels is None else labels)]


def to_spikeinterface(sorting: Sorting, rate_hz: float | None = None) -> Any:
    """A ``NumpySorting``. `rate_hz` is needed only if the sorting was made from peak times."""
    core = import_extra("spikeinterface.core", "neuro")
    if rate_hz is None and sorting.rate_hz is None:
        raise InputError("SpikeInterface counts in samples; give --rate (rate_hz=)")
    rate = positive(sorting.rate_hz if rate_hz is None else rate_hz, "the sampling rate")
    trains = [np.rint(times * rate).astype(np.int64) for times in sorting.spike_times]
    result = core.NumpySorting.from_unit_dict(dict(enumerate(trains)), rate)
    result.set_property("firing_rate", [unit.rate_hz for unit in sorting.units])
    result.set_property("refractory_violations", [u.refractory_violations for u in sorting.units])
    return result


def write_npz(path: str | os.PathLike[str], sorting: Sorting, rate_hz: float | None = None) -> None:
    """Write the file that SpikeInterface's ``read_npz_sorting`` reads."""
    converted = to_spikeinterface(sorting, rate_hz)
    writer = import_extra("spikeinterface.core", "neuro").NpzSortingExtractor
    with replacing(path) as temporary, open(temporary, "wb") as stream:
        writer.write_sorting(converted, stream)


def open_recording(path: str | os.PathLike[str], form: str, stream: str | None = None) -> Any:
    """A vendor's recording, through SpikeInterface. `stream` chooses among several signals."""
    folder = one_of(form, "the format", FILE_FORMATS + FOLDER_FORMATS) in FOLDER_FORMATS
    if not (Path(path).is_dir() if folder else Path(path).is_file()):
        raise InputError(f"{path}: the format {form} needs a {'folder' if folder else 'file'}")
    reader = getattr(import_extra("spikeinterface.extractors", "neuro"), f"read_{form}")
    options: dict[str, Any] = {}
    if stream is not None:
        options["electrical_series_path" if form == "nwb" else "stream_id"] = stream
    if form == "maxwell":
        options["install_maxwell_plugin"] = False  # it would download a library and load it
    try:
        labels = _mcs_labels(path, stream or "0") if form == "mcsh5" else None
        recording = reader(Path(path).resolve(), **options)
        if labels is not None:
            recording.set_property("electrode_labels", labels)
    except Exception as error:  # the readers have no error class of their own
        cause = " ".join(str(error).split())[:300] or type(error).__name__
        raise InputError(f"{path}: cannot be read as {form} ({cause})") from error
    return recording


def hdf5_format(path: str | os.PathLike[str]) -> str:
    """Which of the formats that are built on HDF5 a file has."""
    h5py = import_extra("h5py", "neuro")
    try:
        with h5py.File(path, "r") as file:
            marks = {
                "sjemea": "sCount" in file,
                "mcsh5": "Data/Recording_0" in file,
                "nwb": "nwb_version" in file.attrs,
                "maxwell": "wells" in file or "mapping" in file,
                "biocam": Path(path).suffix.lower() == ".brw",
            }
    except (OSError, KeyError, RuntimeError) as error:
        raise InputError(f"{path}: a damaged HDF5 file ({error})") from error
    for form, present in marks.items():
        if present:
            return form
    raise InputError(f"{path}: an HDF5 file, but none of {', '.join(marks)}; name it with --format")


def _mcs_labels(path: str | os.PathLike[str], stream: str) -> list[str]:
    """SpikeInterface takes the labels in the order of their table, not in that of the rows."""
    with import_extra("h5py", "neuro").File(path, "r") as file:
        info = file[f"Data/Recording_0/AnalogStream/Stream_{stream}/InfoChannel"][()]
    return [label.decode() for label in info["Label"][np.argsort(info["RowIndex"])]]
