"""What every layer needs: errors, limits, progress, the machine, kernels, threads, spilling."""
