"""A progress bar for a long job, on a terminal only."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_DELAY_S = 1.0  # a short job shows none


@contextmanager
def progress(label: str, total_bytes: int | None) -> Iterator[Callable[[int], object]]:
    """Gives a function to call with the number of bytes done so far."""
    if not sys.stderr.isatty():
        yield lambda done: None
        return
    from tqdm import tqdm  # slow to import

    with tqdm(
        desc=label, total=total_bytes, unit="B", unit_scale=True, delay=_DELAY_S, leave=False
    ) as bar:
        yield lambda done: bar.update(done - bar.n)
