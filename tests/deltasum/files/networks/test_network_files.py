import contextlib
import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from deltasum.files.networks.connections import read_connections
from deltasum.files.networks.neuron_tables import read_parameters, read_runs
from deltasum.files.networks.oscillator_responses import read_frequencies, read_responses
from deltasum.files.networks.state import read_state
from graphs.runtime.errors import InputError, TooLargeError
from numeric import lif

STATE = Path(__file__).parents[2] / "cli/commands/networks/lif_state_1.json"

HEADERS = [
    "",
    "run,neuron,time_ms,drive\n",
    "sender,receiver,weight\n",
    "run,oscillator,drive,phase,frequency\n",
    ",0,1\n",
]
CELLS = st.sampled_from(["0", "1", "2", "-0.5", "a", "", "1e300", "1e999", "nan", '"', "1/0"])
TABLES = st.builds(
    lambda header, rows: (header + "\n".join(map(",".join, rows))).encode(),
    st.sampled_from(HEADERS),
    st.lists(st.lists(CELLS, min_size=1, max_size=5), max_size=4),
)


@pytest.fixture
def file(tmp_path):
    def write(text, name="file.csv"):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    "text",
    [
        "0,0\n-0.5,0\n",
        "receiver \\ sender,a,b\na,0,0\nb,-0.5,0\n",
        ";a;b\nb;-0,5;0\na;0;0\n",
        "Post\tPre\tWeight (mV)\nb\ta\t-0.5\n",
        "receiver,a,b\na,0,0\nb,-0.5,0\n",
    ],
)
def test_one_connection_from_a_to_b(file, text):
    assert read_connections(file(text), names=["a", "b"])[1].tolist() == [[0, 0], [-0.5, 0]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("sender,receiver,weight\na,c,1\n", "line 2: the network has no node 'c'"),
        ("sender,receiver,weight\na,b,1\na,b,2\n", "line 3: the same connection as in line 2"),
        ("sender,receiver\na,b\n", "no column weight"),
        (",a,c\na,0,0\nc,0,0\n", "no row for 'b'"),
        ("0,0,0\n0,0,0\n0,0,0\n", "3 rows, but the network has 2"),
    ],
)
def test_connections_that_do_not_fit(file, text, words):
    with pytest.raises(InputError, match=words):
        read_connections(file(text), names=["a", "b"])


def test_spikes_and_drives_are_matched_by_their_labels(file):
    spikes = file("Neuron;Time (s);Run\n10;0,004;b\n2;0,0025;a\n10;0,001;b\n")
    drives = file("run,neuron,drive\nb,10,1.5\nb,2,1.4\na,2,1.2\na,3,0\nc,2,9\n", "drives.csv")
    data = read_runs(spikes, drives)
    assert (data.neurons, data.run_names) == (["2", "3", "10"], ["a", "b"])
    first, second = data.runs
    assert (first.times_ms.tolist(), first.drive[:2].tolist()) == ([2.5], [1.2, 0])
    assert (second.times_ms.tolist(), second.neurons.tolist()) == ([1, 4], [2, 2])
    assert second.drive[2] == 1.5


def test_the_least_driven_run_is_the_reference(file):
    text = "run,oscillator,drive,phase,frequency\n1,a,0.1,0.3,2\n2,a,0,0.4,1\n"
    assert read_responses(file(text))[1].phases.tolist() == [[0.4], [0.3]]


@settings(max_examples=100)
@given(st.binary(max_size=60) | TABLES)
def test_any_bytes_give_a_result_or_a_message(file, content):
    path, spikes = file(content), file("run,neuron,time_ms\n0,0,1\n", "spikes.csv")
    for read, *arguments in (
        (read_connections, path),
        (read_connections, path, "mask", ["0", "1"]),
        (read_runs, path),
        (read_runs, spikes, path),
        (read_parameters, path, ["0"]),
        (read_responses, path),
        (read_frequencies, path, ["0"]),
        (read_state, path),
    ):
        with contextlib.suppress(InputError):
            assert read(*arguments) is not None


@settings(max_examples=100)
@given(
    st.data(), st.sampled_from([None, "a", -1e11, 1e11, [], [5], [1e9, 1e9], [-1e9] * 2, [[1]], {}])
)
def test_a_damaged_state_runs_or_is_refused(file, data, value):
    record = json.loads(STATE.read_text())
    part = data.draw(st.sampled_from([record, record["network"], record["runs"][0]]))
    part[data.draw(st.sampled_from(sorted(part)))] = value
    with contextlib.suppress(InputError, TooLargeError):
        network, _, states = read_state(file(json.dumps(record)))
        (run,) = lif.simulate_runs(network, states, 5)
        assert (run.times_ms >= states[0].time_ms).all()
