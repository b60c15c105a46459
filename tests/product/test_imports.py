"""import-linter's contract lets two pairs of folders use each other; no modules may."""

import grimp
import networkx as nx


def test_no_modules_import_each_other_in_a_circle():
    found = grimp.build_graph("deltasum", "graphs", "numeric", "symbolic", cache_dir=None)
    imports = nx.DiGraph(
        {m: list(found.find_modules_directly_imported_by(m)) for m in found.modules}
    )
    assert imports.number_of_edges() > len(imports)
    assert [group for group in nx.strongly_connected_components(imports) if len(group) > 1] == []
