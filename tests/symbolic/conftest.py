import json
from pathlib import Path

import networkx as nx
import pytest


@pytest.fixture(scope="session")
def references():
    """Other programs' results, each record with its graph. Its "source" names the programs."""
    records = json.loads(Path(__file__).with_name("reference_polynomials.json").read_text())
    for record in records:
        record["graph"] = nx.empty_graph(record["n"], nx.MultiGraph)
        record["graph"].add_edges_from(map(tuple, record["edges"]))
    return {record["name"]: record for record in records}
