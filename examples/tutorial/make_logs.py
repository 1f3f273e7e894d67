"""Write the tutorial's logger files. They are made up: no bridge gave these strains."""

from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

RATE_HZ = 2
MINUTES = 10
LORRIES = 9
# The strain under the heaviest lorry, in µm/m.
PEAKS = (150, 172, 232, 205, 118, 96, 141, 164, 188, 127, 84, 109)


def write(start: datetime, random: np.random.Generator) -> None:
    time_s = np.arange(MINUTES * 60 * RATE_HZ + 1) / RATE_HZ
    load = np.zeros(time_s.size)
    for arrival_s in (np.arange(LORRIES) + random.uniform(0.2, 0.8, LORRIES)) * 600 / LORRIES:
        weight, since_s = random.uniform(0.35, 1), time_s - arrival_s
        # The lorry crosses the gauges' span, and then lifts it from the next one.
        load += weight * (
            np.exp(-((since_s / 1.5) ** 2)) - 0.2 * np.exp(-((since_s / 1.5 - 3) ** 2))
        )
    strains = np.outer(load, PEAKS) + random.normal(0, 1.5, (time_s.size, len(PEAKS)))
    lines = [",".join(["Time", *(f"G{n} (um/m)" for n in range(1, len(PEAKS) + 1))])]
    for second, row in zip(time_s, strains.round().astype(int), strict=True):
        stamp = (start + timedelta(seconds=second)).isoformat(" ", "milliseconds")[:-2]
        lines.append(",".join([stamp, *map(str, row)]))
    path = Path(__file__).parent / "logs" / f"{start:%Y-%m-%d}.csv"
    path.parent.mkdir(exist_ok=True)
    path.write_text("\n".join(lines) + "\n", newline="\n")


if __name__ == "__main__":
    generator = np.random.default_rng(1)
    for day in (3, 4, 5):
        write(datetime(2025, 3, day, 10), generator)
