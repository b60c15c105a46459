"""What ``deltasum mea sort`` and ``neighbourhoods`` read, and how they find peaks in it."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from deltasum.cli.common.time_options import TimeUnit
from deltasum.files.text.encodings import open_bytes
from graphs.runtime.errors import InputError

if TYPE_CHECKING:
    from deltasum.files.recordings.electrode_positions import Layout
    from deltasum.files.recordings.peak_times import PeakTimes
    from numeric.mea import Detection, Recording

_BY_SUFFIX = {
    **dict.fromkeys((".csv", ".tsv", ".txt", ".gz", ".xlsx", ".xls"), "peaks"),
    **dict.fromkeys((".rhd", ".rhs"), "intan"),
    **dict.fromkeys((".ns4", ".ns5", ".ns6"), "blackrock"),
    **{".npy": "npy", ".nwb": "nwb", ".plx": "plexon", ".smr": "spike2", ".brw": "biocam"},
}
_SAVED_OBJECTS = (".pkl", ".pickle", ".json", ".zarr", ".npz")
_HDF5_MARK = b"\x89HDF\r\n\x1a\n"


def option(metavar: str, text: str, *names: str) -> Any:
    """An option with a placeholder and a line of help."""
    return typer.Option(*names, metavar=metavar, help=text)


Radius = Annotated[
    float | None, option("UM", "Greatest distance between a cell's contacts. Default: 4 pitches.")
]


@dataclass(frozen=True)
class ArrayInput:
    """A recording, or the peaks that were found in one."""

    recording: Annotated[
        Path,
        typer.Argument(
            metavar="RECORDING", help="Raw binary, a vendor's file, or a table electrode,time_s."
        ),
    ]
    rate: Annotated[float | None, option("HZ", "Samples a second.")] = None
    positions: Annotated[
        Path | None,
        option("FILE", "Columns x,y in µm, a row for each channel; .npy; or a probe file."),
    ] = None
    gain: Annotated[float | None, option("UV", "Microvolts for each count.")] = None
    dtype: Annotated[
        str | None, option("TYPE", "int16 (default), uint16, int32, float32 or float64.", "--dtype")
    ] = None
    header_bytes: Annotated[int | None, option("N", "Bytes before the first sample.")] = None
    format: Annotated[
        str | None, option("NAME", "raw, npy, peaks, sjemea, nwb, mcsh5, … Default: by the file.")
    ] = None
    stream: Annotated[str | None, option("ID", "Which signal of a vendor's file.")] = None
    segment: Annotated[int | None, option("N", "Which segment of a vendor's file, from 0.")] = None
    time_unit: TimeUnit = None
    duration: Annotated[
        float | None, option("S", "How long a table's peaks were observed. Default: their span.")
    ] = None

    def read(self) -> "Recording | PeakTimes":
        """Open the voltages, or read the peaks."""
        from deltasum.files.recordings.electrode_positions import read_layout
        from deltasum.files.recordings.vendors import FILE_FORMATS, FOLDER_FORMATS
        from numeric.arguments import one_of
        from numeric.mea.recording import checked_rate

        forms = ("raw", "npy", "peaks", "sjemea", *FILE_FORMATS, *FOLDER_FORMATS)
        form = one_of(self.format or self._apparent_format(), "--format", forms)
        if self.rate is not None:
            checked_rate(self.rate)
        layout = None if self.positions is None else read_layout(self.positions)
        if form in ("raw", "npy"):
            return self._binary(form, layout)
        if form in ("peaks", "sjemea"):
            return self._peaks(form, layout)
        return self._vendors(form, layout)

    def _apparent_format(self) -> str:
        from deltasum.files.recordings.vendors import hdf5_format

        path, suffix = self.recording, self.recording.suffix.lower()
        if suffix in _SAVED_OBJECTS or path.is_dir():
            raise InputError(
                f"{path}: for a vendor's folder, give --format. SpikeInterface's own saved objects "
                "can run code, so load one that you trust in Python, and call sort_spikeinterface"
            )
        if str(path) == "-" or (path.exists() and not path.is_file()):
            return "peaks"
        with open_bytes(path) as stream:
            is_hdf5 = stream.read(len(_HDF5_MARK)) == _HDF5_MARK
        if is_hdf5 or suffix in (".h5", ".hdf5"):
            return hdf5_format(path)
        return _BY_SUFFIX.get(suffix, "raw")

    def _only(self, form: str, *allowed: str) -> None:
        """An option that would be passed over is a misunderstanding."""
        for name, value in vars(self).items():
            if value is not None and name not in ("recording", "positions", "format", *allowed):
                flag = "--" + name.replace("_", "-")
                raise InputError(f"{self.recording}: {flag} does not apply to the format {form}")

    def _binary(self, form: str, layout: "Layout | None") -> "Recording":
        from deltasum.files.recordings.raw_voltages import read_npy, read_raw

        self._only(form, "rate", "gain", *(("dtype", "header_bytes") if form == "raw" else ()))
        if self.rate is None or layout is None:
            raise InputError(f"{self.recording}: raw voltages need --rate HZ and --positions FILE")
        known = (self.recording, self.rate, layout.positions, 1 if self.gain is None else self.gain)
        if form == "npy":
            recording = read_npy(*known, names=layout.names)
        else:
            skipped = self.header_bytes or 0
            recording = read_raw(*known, dtype=self.dtype, header_bytes=skipped, names=layout.names)
        return replace(recording, gain_is_known=self.gain is not None)

    def _peaks(self, form: str, layout: "Layout | None") -> "PeakTimes":
        from deltasum.files.recordings.peak_times import read_peak_table, read_sjemea

        self._only(form, "rate", "duration", *(("time_unit",) if form == "peaks" else ()))
        path = str(self.recording)
        peaks = read_sjemea(path) if form == "sjemea" else read_peak_table(path, self.time_unit)
        return peaks if layout is None else peaks.placed(layout)

    def _vendors(self, form: str, layout: "Layout | None") -> "Recording":
        from deltasum.files.recordings.spike_interface import channel_names, from_spikeinterface
        from deltasum.files.recordings.vendors import open_recording

        self._only(form, "stream", "segment")
        recording = open_recording(self.recording, form, self.stream)
        positions = None if layout is None else layout.positions
        if (
            layout is not None
            and layout.names
            and set(layout.names) & set(channel_names(recording))
        ):
            positions = layout.positions[layout.rows_of(channel_names(recording))]
        try:
            return from_spikeinterface(recording, positions, self.segment)
        except InputError as error:
            raise InputError(f"{self.recording}: {error}") from error


@dataclass(frozen=True)
class DetectionOptions:
    """How peaks are found in voltages."""

    threshold: Annotated[
        float | None,
        option("SIGMAS", "Least height, in σ of the noise. Default: 3.5; for neighbourhoods, 4.5."),
    ] = None
    band: Annotated[str, option("LOW,HIGH", "The pass band in Hz.")] = "600,3000"
    polarity: Annotated[str, option("auto|negative|positive", "Which way spikes point.")] = "auto"
    reference: Annotated[str, option("auto|median|none", "Subtract the channels' median.")] = "auto"

    def settings(self, usual_threshold: float | None = None) -> "Detection":
        from numeric.mea import Detection

        band = number_pair("--band", self.band)
        usual = usual_threshold or Detection.threshold
        threshold = usual if self.threshold is None else self.threshold
        return Detection(threshold, band, self.polarity, self.reference)


def number_pair(flag: str, text: str) -> tuple[float, float]:
    """The value of an option that takes LOW,HIGH."""
    from deltasum.files.text.numbers import parse_float

    try:
        low, high = (parse_float(part.strip()) for part in text.split(","))
    except ValueError:
        raise InputError(f"{flag} takes two numbers, as LOW,HIGH, not {text!r:.40}") from None
    return low, high


def keep_apart(*paths: Path | None) -> None:
    """Refuse to write over an input, or to write two results to one file."""
    files = [p.resolve() for p in paths if p is not None and (p.is_file() or not p.exists())]
    for index, path in enumerate(files):
        if path in files[:index]:
            raise InputError(f"{path}: named twice, so one file would replace the other")
