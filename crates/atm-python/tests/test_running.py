"""Progress, Ctrl-C, threads and processes."""

import multiprocessing
import os
import runpy
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import atm_opt
from conftest import FIXTURES

DAY = FIXTURES / "day.csv.gz"


def test_ctrl_c_gives_the_best_plan_so_far():
    seen = []

    def interrupt_at_first_plan(progress):
        # Python runs while the search does, so the GIL is free.
        if progress.cost is not None and not seen:
            seen.append(progress)
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.warns(atm_opt.AtmWarning, match="interrupted"):
        result = atm_opt.deconflict(
            DAY, floor_ft=10_000, time_limit=300, progress=interrupt_at_first_plan
        )
    assert (result.status, result.stop_reason) == ("feasible", "cancelled")
    assert result.cost <= seen[0].cost + 1e-3
    assert atm_opt.verify(DAY, result.plan, floor_ft=10_000).valid


def test_a_second_ctrl_c_is_raised(crossing):
    released = threading.Event()

    def interrupt(_):
        raise KeyboardInterrupt

    def wait(_):
        released.wait()
        return 0

    try:
        with pytest.raises(KeyboardInterrupt):
            atm_opt.deconflict(crossing, flight_terms=[wait], progress=interrupt)
    finally:
        released.set()


@pytest.mark.filterwarnings("ignore::atm_opt.AtmWarning")
def test_long_work_shows_progress(capsys, monkeypatch):
    monkeypatch.setattr(atm_opt._progress, "_QUIET_S", 0)
    atm_opt.deconflict(DAY, floor_ft=10_000, time_limit=0.5, progress=True)
    assert "deconflict 00:0" in capsys.readouterr().err


def test_calls_on_several_threads_do_not_mix(day):
    def cost(seed):
        return atm_opt.deconflict(day, floor_ft=10_000, seed=seed, iteration_limit=300).cost

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(cost, range(4))) == [cost(seed) for seed in range(4)]


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::atm_opt.AtmWarning")
def test_a_process_that_forks_after_a_call_can_call_again(day):
    here = atm_opt.detect(day)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(atm_opt.detect, [day]).get(timeout=300).fields == here.fields


def test_the_study_runs_on_a_local_cluster(day):
    from distributed import Client

    example = runpy.run_path(Path(__file__).parents[1] / "examples/dask_study.py")
    local = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with Client(n_workers=2, **local) as client:
        table = example["study"](client, {"monday": day}, range(2))
        whole = client.submit(example["plan"], client.scatter(day, hash=False), 1).result()
    here = [example["plan"](day, seed) for seed in range(2)]
    assert list(table["cost"]) == [result.cost for result in here]
    assert whole.plan.equals(here[1].plan)
