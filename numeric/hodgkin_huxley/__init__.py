"""The Hodgkin-Huxley neuron, driven by a periodic signal through an Ornstein-Uhlenbeck process.

S. M. Kozuschek, "Periodische Strukturen im invarianten Maß von stochastischen
Hodgkin-Huxley-Prozessen", master's thesis, Mainz, 2019. Potentials are in mV with rest near 0.
"""

import lazy_loader

# The public names are listed in __init__.pyi, and each is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
