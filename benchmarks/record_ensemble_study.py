"""Compute the study of 1540 random graphs, and write the record that `deltasum reproduce` fits."""

import json

from deltasum.published.ensembles import FIGURES, RECORD, summaries
from numeric.ensembles import paper_families


def main() -> None:
    rows = []
    for family in summaries(paper_families()):
        values = {name: getattr(family, name) for name in FIGURES}
        short = {name: value and round(value, 7) for name, value in values.items()}
        rows.append(f"{json.dumps(family.family)}: {json.dumps(short)}")
    RECORD.write_text("{\n" + ",\n".join(rows) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
