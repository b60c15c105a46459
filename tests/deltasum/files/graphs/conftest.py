import warnings

import pytest

import deltasum


@pytest.fixture
def read(tmp_path):
    """Save a file and read it back. The notes are left in the graph's attribute "notes"."""

    def invoke(content, name="a.txt", **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        with warnings.catch_warnings(record=True, action="always") as caught:
            graph = deltasum.read_graph(path, **options)
        graph.graph["notes"] = " | ".join(str(warning.message) for warning in caught)
        return graph

    return invoke
