"""The dense engine's table in a checkpoint."""

import json
from collections.abc import Iterator, Sequence

import numpy as np

from symbolic.engines.checkpoint import Checkpoint
from symbolic.engines.dense.table import StateTable

_NAME = "table"


def save_table(checkpoint: Checkpoint, order: Sequence[int], level: int, table: StateTable) -> None:
    """Keep the table as it is before this level."""
    header = {
        "order": list(order),
        "level": level,
        "fewest": table.fewest,
        "limbs": table.limbs,
        "largest": table.largest.tolist(),
        "pieces": [len(bucket) for bucket in table.buckets],
    }

    def chunks() -> Iterator[bytes | memoryview]:
        yield json.dumps(header).encode()
        for bucket in table.buckets:
            yield from (
                table.shelf.read(ticket).astype("<i8", copy=False).data for ticket in bucket
            )

    checkpoint.save(_NAME, chunks())


def load_table(checkpoint: Checkpoint, room: int) -> tuple[list[int], int, StateTable] | None:
    """The order, level and table that were kept, with at most `room` bytes of it in memory."""
    if not checkpoint.names(_NAME):
        return None
    chunks = checkpoint.load(_NAME)
    header = json.loads(next(chunks))
    table = StateTable([], header["fewest"], header["limbs"], np.array(header["largest"]))
    for count in header["pieces"]:
        table.buckets.append([])
        for _ in range(count):
            records = np.frombuffer(next(chunks), "<i8").reshape(-1, 1 + len(table.largest))
            table.buckets[-1].append(table.shelf.put(records.astype(np.int64)))
            table.shelf.shrink_to(room)
    return header["order"], header["level"], table
