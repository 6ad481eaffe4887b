"""A study over several days and seeds, on a Dask cluster: how much does the cost vary?"""

import pandas as pd
from distributed import Client

import atm_opt


def plan(day: pd.DataFrame, seed: int) -> atm_opt.Result:
    # Dask spreads the runs over the cores, so each takes one. A limit on iterations repeats
    # exactly, on any machine.
    return atm_opt.deconflict(day, floor_ft=10_000, seed=seed, iteration_limit=2000, threads=1)


def figures(result: atm_opt.Result) -> dict[str, object]:
    """Whole results can travel too, but they carry their plans and reports."""
    return {name: result.fields[name] for name in ["status", "conflict_pairs_before", "cost"]}


def study(client: Client, days: dict[str, pd.DataFrame], seeds: range) -> pd.DataFrame:
    """A row for each day and seed."""
    runs = {}
    for name, day in days.items():
        # Under a key of its own, it is not dropped with an equal frame of an earlier study.
        on_cluster = client.scatter(day, hash=False)
        for seed in seeds:
            runs[name, seed] = client.submit(figures, client.submit(plan, on_cluster, seed))
    rows = [{"day": name, "seed": seed, **run.result()} for (name, seed), run in runs.items()]
    return pd.DataFrame(rows)


if __name__ == "__main__":
    made_up = {f"day {n}": atm_opt.generate("day", flights=3000, seed=n).traffic for n in range(3)}
    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as local:
        print(study(local, made_up, range(4)).groupby("day")["cost"].describe())
