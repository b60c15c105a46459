"""The two zeros of the membrane potential, and constants that mix them."""

from collections.abc import Mapping

from graphs.runtime.errors import InputError

REST_MV = {"original": 0.0, "modern": -65.0}
"""Hodgkin and Huxley measured V from rest. Textbooks measure it from the outside of the cell."""

REVERSAL_POTENTIALS = {
    "original": {"e_potassium": -12.0, "e_sodium": 120.0, "e_leak": 10.6},
    "modern": {"e_potassium": -77.0, "e_sodium": 50.0, "e_leak": -54.4},
}
"""The thesis's, and the textbooks'. They differ by 65 mV, but for the thesis's higher E_Na."""

_ANYWAY = "--unusual-constants (unusual=True) takes them as they are"


def check_convention(potentials: Mapping[str, float], convention: str) -> None:
    """Refuse reversal potentials that lie nearer to those of the other convention."""
    other = "modern" if convention == "original" else "original"
    own, theirs = REVERSAL_POTENTIALS[convention], REVERSAL_POTENTIALS[other]
    if abs(sodium := potentials["e_sodium"]) < 0.2 and sodium:
        raise InputError(f"e_sodium = {sodium:g} seems to be in volts; give mV, or {_ANYWAY}")
    if sodium < min(potentials["e_potassium"], 0):
        raise InputError(
            f"e_sodium = {sodium:g} lies below e_potassium, as in the paper of 1952, where a spike "
            f"points down; change the sign of each potential, or {_ANYWAY}"
        )
    strays = [n for n, v in potentials.items() if abs(v - theirs[n]) < abs(v - own[n])]
    if not strays:
        return
    listed = ", ".join(f"{name} = {potentials[name]:g}" for name in strays)
    shift = REST_MV[convention] - REST_MV[other]
    raise InputError(
        f"the constants mix two conventions: {listed} would suit a rest at {REST_MV[other]:g} mV, "
        f"but the gates' rates assume a rest at {REST_MV[convention]:g} mV; give --convention "
        f"{other} (convention= in Python) with all potentials on that scale, or "
        f"{'add' if shift > 0 else 'subtract'} {abs(shift):g} mV; {_ANYWAY}"
    )
