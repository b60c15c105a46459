"""Synapses from noisy spike times, and the quality of any reconstructed network.

In every matrix, entry (i, j) is the connection j → i: row i holds the inputs of i.
"""

import lazy_loader

# The public names are listed in __init__.pyi, and each is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
