"""The two options that every example takes."""

import argparse
from pathlib import Path


def arguments(description: str | None) -> argparse.Namespace:
    """`quick` and `output`, a folder that exists by the time this returns."""
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--quick", action="store_true", help="a small version, in seconds")
    parser.add_argument("--output", type=Path, default=Path(), help="the folder for the figures")
    chosen = parser.parse_args()
    chosen.output.mkdir(parents=True, exist_ok=True)
    return chosen
