import json

import networkx as nx
import pytest


@pytest.fixture(scope="session")
def references(shared):
    """Other programs' results, each record with its graph."""
    records = json.loads((shared / "reference/graph-polynomials.json").read_text())
    for record in records:
        record["graph"] = nx.empty_graph(record["n"], nx.MultiGraph)
        record["graph"].add_edges_from(map(tuple, record["edges"]))
    return {record["name"]: record for record in records}
