"""Times the stress test, and judges the hedge: python -m benchmark.studies, from the folder tests."""

from time import perf_counter

import lotwise
from support import simulation
from support.cases import frames, paper


def main():
    for name in ("discounts_and_uncertainty", "fuzzy_stock_tracking"):
        result, started = lotwise.solve(frames(paper(name)["tables"]), time_limit=5), perf_counter()
        lotwise.stress(result, draws=10_000)
        print(f"{name}: 10,000 draws, with the drivers, in {perf_counter() - started:.2f} s")

    print(
        "| Seed | Expected-value plan: mean | 95th percentile | Hedged: mean | 95th percentile | Simulated |"
    )
    for seed in (1, 2, 3):
        hedged = lotwise.hedge(frames(paper("discounts_and_uncertainty")["tables"]), time_limit=60, seed=seed)
        simulated = simulation.mean_cost(hedged.result.tables["orders"].to_dict("records"), 20_000)
        before, after = hedged.plain_stress, hedged.stress
        figures = (before.mean, before.p95, after.mean, after.p95, simulated)
        print(f"| {seed} | {' | '.join(f'{figure:,.0f}' for figure in figures)} |", flush=True)


if __name__ == "__main__":
    main()
