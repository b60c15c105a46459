from .dynamics import Locked, Trace, lock, measure_responses, simulate
from .network import Network, Responses, random_network
from .reconstruction import reconstruct

__all__ = [
    "Locked",
    "Network",
    "Responses",
    "Trace",
    "lock",
    "measure_responses",
    "random_network",
    "reconstruct",
    "simulate",
]
