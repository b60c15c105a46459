import pickle
from datetime import UTC, datetime

import numpy as np
import pytest

from deltasum.files.recordings.spike_interface import from_spikeinterface, sort_spikeinterface
from deltasum.files.recordings.vendors import FILE_FORMATS
from graphs.runtime.errors import InputError
from numeric import mea
from tests.numeric.mea import naive

core = pytest.importorskip("spikeinterface.core")
h5py = pytest.importorskip("h5py")

RATE = 25_000
VOLTAGES, POSITIONS, TRAINS = naive.recording(2, 2, 2, RATE, seed=4)
COUNTS = np.rint(VOLTAGES / 0.5).astype(np.int16)


def checked(outcome):
    (record,) = outcome.records
    found = mea.compare(TRAINS, [unit["spike_times"] for unit in record["units"]])
    assert found.accuracy.min() > 0.9
    if record["noise_uv"]:
        assert record["noise_uv"] == pytest.approx([3.7] * 4, rel=0.2)
    return record


def test_a_recording_of_its_generator_gives_a_sorting():
    recording, truth = core.generate_ground_truth_recording(
        [5.0], num_channels=8, num_units=3, seed=1
    )
    sorting = sort_spikeinterface(recording)
    cells, units = (
        [s.get_unit_spike_train(u) / RATE for u in s.unit_ids] for s in (truth, sorting)
    )
    assert sorting.get_sampling_frequency() == RATE
    assert mea.compare(cells, units).accuracy.min() > 0.8


def test_segments_and_positions_must_be_settled():
    recording = core.NumpyRecording([COUNTS[:10], COUNTS], RATE)
    assert from_spikeinterface(recording, POSITIONS, segment=1).samples == len(COUNTS)
    for positions, segment, words in (
        (POSITIONS, None, "2 segments"),
        (POSITIONS, 2, "no segment 2"),
        (None, 0, "no positions"),
        (POSITIONS[1:], 0, "4 channels"),
    ):
        with pytest.raises(InputError, match=words):
            from_spikeinterface(recording, positions, segment)
    with pytest.raises(InputError, match="not str"):
        from_spikeinterface("saved.pkl")


def test_mcs_in_and_npz_out(cli, tmp_path):
    numbers = ("ChannelID", "RowIndex", "Tick", "Exponent", "ConversionFactor", "ADZero")
    fields = [("Label", "S4"), ("Unit", "S4"), *((name, "i8") for name in numbers)]
    info = [(f"E{row}", "V", index, row, 40, -9, 500, 0) for index, row in enumerate([2, 0, 3, 1])]
    with h5py.File(tmp_path / "mcs.h5", "w") as file:
        stream = file.create_group("Data/Recording_0/AnalogStream/Stream_0")
        stream["ChannelData"] = COUNTS.T.astype(np.int32)
        stream["ChannelDataTimeStamps"] = [[0, 0, len(COUNTS) - 1]]
        stream["InfoChannel"] = np.array(info, fields)
    (tmp_path / "xy.csv").write_text("label,x,y\nE3,50,50\nE2,0,50\nE1,50,0\nE0,0,0\nREF,9,9\n")
    command = ["mea", "sort", tmp_path / "mcs.h5"]
    assert cli(*command).refused("mcs.h5", "--positions")
    options = ["--positions", tmp_path / "xy.csv", "--npz", tmp_path / "units.npz", "--json"]
    record = checked(cli(*command, *options))
    assert record["electrode_names"] == ["E0", "E1", "E2", "E3"]
    train = core.read_npz_sorting(tmp_path / "units.npz").get_unit_spike_train(1)
    assert train / RATE == pytest.approx(record["units"][1]["spike_times"], abs=0.51 / RATE)


def test_nwb(cli, tmp_path):
    pynwb = pytest.importorskip("pynwb")
    file = pynwb.NWBFile("test", "test", datetime(2020, 1, 1, tzinfo=UTC))
    group = file.create_electrode_group("g", "array", "dish", file.create_device("array"))
    for x, y in POSITIONS:
        file.add_electrode(group=group, location="dish", rel_x=x, rel_y=y)
    electrodes = file.create_electrode_table_region([0, 1, 2, 3], "all")
    settings = {"electrodes": electrodes, "rate": float(RATE), "conversion": 0.5e-6}
    file.add_acquisition(pynwb.ecephys.ElectricalSeries(name="raw", data=COUNTS, **settings))
    with pynwb.NWBHDF5IO(tmp_path / "a.nwb", "w") as stream:
        stream.write(file)
    checked(cli("mea", "sort", tmp_path / "a.nwb", "--json"))


def test_sjemea(cli, tmp_path):
    trains = [TRAINS[0], TRAINS[0] + 1e-4, TRAINS[1], TRAINS[1] + 2e-4]
    with h5py.File(tmp_path / "spikes.h5", "w") as file:
        file["spikes"], file["sCount"] = np.concatenate(trains), list(map(len, trains))
        file["epos"], file["names"] = POSITIONS.T, [b"a", b"b", b"c", b"d"]
    assert (
        checked(cli("mea", "sort", tmp_path / "spikes.h5", "--json"))["electrode_names"][3] == "d"
    )
    with h5py.File(tmp_path / "spikes.h5", "a") as file:
        file["sCount"][0] = 1
    assert cli("mea", "sort", tmp_path / "spikes.h5").refused("spikes.h5", "sCount")


@pytest.mark.filterwarnings("ignore")
def test_no_path_reaches_a_pickle_loader(cli, tmp_path, monkeypatch):
    loaded = []
    for name in ("load", "loads"):
        monkeypatch.setattr(pickle, name, lambda *arguments, **_: loaded.append(arguments))
    for name in ("saved.pkl", "saved.json", "saved.nwb", "saved.h5", "saved.npy"):
        (tmp_path / name).write_bytes(pickle.dumps({"harmless": 1}))
    np.save(tmp_path / "objects.npy", np.array([[{}]]), allow_pickle=True)
    (tmp_path / "zarr.nwb").mkdir()
    (tmp_path / "zarr.nwb/.zgroup").write_text('{"zarr_format": 2}')
    (tmp_path / "xy.csv").write_text("x,y\n0,0\n")
    flags = ["--positions", tmp_path / "xy.csv"]
    for path in [*tmp_path.glob("saved.*"), tmp_path / "objects.npy", tmp_path / "zarr.nwb"]:
        rate = ["--rate", RATE] if path.suffix == ".npy" else []
        assert cli("mea", "sort", path, *flags, *rate).refused(path.name)
    for form in FILE_FORMATS:
        for path in (tmp_path / "saved.pkl", tmp_path / "zarr.nwb"):
            assert cli("mea", "sort", path, "--format", form).refused(path.name)
    assert not loaded
