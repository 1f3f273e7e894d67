"""Run the benchmarks, all or those named, and print Markdown tables. Keep the machine idle."""

import importlib
import sys

from measure import row

GROUPS = ("histories", "columns", "loadings", "cracks", "files", "welds", "service", "throughput")


def main() -> None:
    names = [name for name in sys.argv[1:] if name != "--no-scaling"] or GROUPS
    groups = [importlib.import_module(name) for name in names]
    row("Work; peer", "Weldlife", "Peer", "Ratio", "Target")
    row(*["---"] * 5)
    for group in groups:
        group.run()
    if "--no-scaling" not in sys.argv:
        print()
        row("Work", "Time, extra memory")
        row("---", "---")
        for group in groups:
            group.run_scaling()


if __name__ == "__main__":
    main()
