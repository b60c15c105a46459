"""Networks of leaky integrate-and-fire neurons: exact simulation, and weights from spike times.

F. Van Bussel, B. Kriener and M. Timme, "Inferring synaptic connectivity from spatio-temporal
spike patterns", 2010. Times are in ms, potentials in mV and drives in mV/ms. Entry (i, j) of a
matrix is the connection j → i.
"""

import lazy_loader

# The public names are listed in __init__.pyi, and each is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
