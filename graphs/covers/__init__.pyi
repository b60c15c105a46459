from .cliques import clique_cover, weak_clique_cover, weak_edge_clique_graph
from .sets import Cover, set_cover

__all__ = ["Cover", "clique_cover", "set_cover", "weak_clique_cover", "weak_edge_clique_graph"]
