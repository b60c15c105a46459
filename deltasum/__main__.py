"""The entry point of ``deltasum`` and of ``python -m deltasum``.

Python ends with code 1 on an uncaught error, and here that code means "the claim is false". So
everything, imports included, runs inside a guard that needs only the standard library.
"""

import gc
import os
import sys
from contextlib import suppress
from pathlib import Path

UNEXPECTED = 70  # EX_SOFTWARE of sysexits.h
_OBJECTS_OF_A_SHORT_JOB = 400_000


def main() -> None:
    """Run the command line."""
    _collect_seldom()
    try:
        from deltasum.cli.main import main as command_line

        command_line()
    except KeyboardInterrupt:
        os._exit(130)
    except Exception as error:
        with suppress(Exception):
            _report(error)
        os._exit(UNEXPECTED)  # threads may still be at work


def _collect_seldom() -> None:
    """Imports and large graphs make many objects that last, which collections would walk again.

    So the first collection comes late, and full ones are rare.
    """
    young, middle, _ = gc.get_threshold()
    gc.set_threshold(_OBJECTS_OF_A_SHORT_JOB)
    gc.callbacks.append(lambda *_: gc.set_threshold(young, middle, 1000))


def _report(error: Exception) -> None:
    if os.environ.get("DELTASUM_TRACEBACK"):
        sys.excepthook(type(error), error, error.__traceback__)
    cause = " ".join(f"{type(error).__name__}: {error}".split())
    advice = "set DELTASUM_TRACEBACK=1 to see where"
    print(f"deltasum: unexpected error ({cause}); {advice}", file=sys.stderr, flush=True)
    sys.stdout.flush()


if __name__ == "__main__":
    # -m puts the current folder first, where a user's graphs.py would hide the package.
    if not sys.flags.safe_path and Path(sys.path[0]) != Path(__file__).parents[1]:
        del sys.path[0]
    main()
