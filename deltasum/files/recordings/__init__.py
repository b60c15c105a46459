"""Voltages and peaks from electrodes, and where the electrodes are."""
