"""Networks of phase oscillators: simulation, and couplings from responses to driving.

M. Timme, Phys. Rev. Lett. 98, 224101 (2007). The model is
dφ_i/dt = ω_i + Σ_j J_ij·f(φ_j − φ_i) + I_i, so J_ij is the connection j → i.
"""

import lazy_loader

# The public names are listed in __init__.pyi, and each is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
