"""From voltages to units: detect peaks, discover delay patterns, and share the peaks out."""
