"""Opening the files of recording systems, through SpikeInterface.

A path goes only to the reader of one named format. SpikeInterface's general loader, its own
folders and NWB in Zarr may all unpickle what they find, which runs code, so none is offered.
"""

import os
from pathlib import Path
from typing import Any

import numpy as np

from deltasum.extras import import_extra
from graphs.runtime.errors import InputError
from numeric.arguments import one_of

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


def open_recording(path: str | os.PathLike[str], form: str, stream: str | None = None) -> Any:
    """A vendor's recording, through SpikeInterface. `stream` chooses among several signals."""
    folder = one_of(form, "the format", FILE_FORMATS + FOLDER_FORMATS) in FOLDER_FORMATS
    if not (Path(path).is_dir() if folder else Path(path).is_file()):
        raise InputError(f"{path}: the format {form} needs a {'folder' if folder else 'file'}")
    reader = getattr(
        import_extra("spikeinterface.extractors", "neuro"),
        "read_nwb_recording" if form == "nwb" else f"read_{form}",
    )
    options: dict[str, Any] = {}
    if stream is not None:
        options["electrical_series_path" if form == "nwb" else "stream_id"] = stream
    if form == "nwb":
        options["load_time_vector"] = True
    if form == "maxwell":
        options["install_maxwell_plugin"] = False  # it would download a library and load it
    try:
        labels = _mcs_labels(path, stream or "0") if form == "mcsh5" else None
        recording = reader(Path(path).resolve(), **options)
        if labels is not None:
            recording.set_property("electrode_labels", labels)
        depths = _nwb_depths(path, recording.electrical_series_path) if form == "nwb" else None
        if depths is not None:
            recording.set_property("rel_z", depths)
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


def _nwb_depths(path: str | os.PathLike[str], series: str) -> np.ndarray | None:
    """SpikeInterface puts every electrode at z = 0, whatever the column ``rel_z`` says."""
    with import_extra("h5py", "neuro").File(path, "r") as file:
        rows = file[series]["electrodes"]
        table = file[rows.attrs["table"]]
        return table["rel_z"][()][rows[()]] if "rel_z" in table else None
