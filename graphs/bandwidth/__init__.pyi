from .pattern import order_width
from .solve import GraphBandwidth, graph_bandwidth

__all__ = ["GraphBandwidth", "graph_bandwidth", "order_width"]
