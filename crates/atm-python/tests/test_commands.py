"""Each function gives what its command gives."""

import html
import inspect
import json
import runpy
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import atm_opt
from atm_opt._catalogue import COMMANDS
from conftest import ATM, FIXTURES, program

pytestmark = pytest.mark.filterwarnings("ignore::atm_opt.AtmWarning")

DAY = FIXTURES / "day.csv.gz"
CROSSING = FIXTURES / "crossing.csv"
SECTORS = FIXTURES / "sectors.geojson"
PLAN = FIXTURES / "formats/atm-landing-plan-1.json"
AREA = {
    "runways": FIXTURES / "runways.csv",
    "airport": "EGLL",
    "runway": "27L",
    "aircraft": FIXTURES / "heathrow-arrivals.csv",
}
CASES = {
    "area": ([], AREA),
    "arrivals": ([FIXTURES / "arlanda-types.json"], {}),
    "compare": ([CROSSING], {"seeds": 1, "iteration_limit": 50}),
    "deconflict": ([DAY], {"floor_ft": 10_000, "iteration_limit": 3000, "seed": 3}),
    "descent": ([], {"type": "A320", "distance_nm": 150, "tailwind_kt": -20}),
    "detect": ([DAY], {"floor_ft": 10_000, "horizontal_nm": 6.5}),
    "freeflight": ([FIXTURES / "formats/atm-freeflight-1.json"], {"iteration_limit": 200}),
    "generate": (["circle"], {"aircraft": 3}),
    "landing": ([FIXTURES / "landing.txt"], {"runways": 2}),
    "loads": ([DAY], {"sectors": SECTORS}),
    "paths": ([FIXTURES / "bay.map", FIXTURES / "bay.scen"], {"agents": 2}),
    "replay": ([CROSSING], {"takeoff_error": "normal:10"}),
    "risk": ([CROSSING], {"takeoff_error": "normal:60"}),
    "route": ([FIXTURES / "routing/crossing.json"], {}),
    "slots": ([DAY], {"sectors": SECTORS, "iteration_limit": 5}),
    "verify": ([FIXTURES / "formats/atm-landing-1.json", PLAN], {}),
}
TIMED = {"first_plan_s", "solve_s", "build_s", "latency_p99_ms", "latency_max_ms", "progress"}


def untimed(value):
    if isinstance(value, dict):
        return {name: untimed(part) for name, part in value.items() if name not in TIMED}
    return [untimed(part) for part in value] if isinstance(value, list) else value


def test_every_command_has_a_function_and_a_case():
    assert set(COMMANDS) == set(CASES) <= set(atm_opt.__all__)


@pytest.mark.parametrize("name", CASES)
def test_a_function_gives_the_fields_of_its_command_and_all_its_results(name):
    files, keywords = CASES[name]
    result = getattr(atm_opt, name)(*files, **keywords)
    flags = [f"--{keyword.replace('_', '-')}={value}" for keyword, value in keywords.items()]
    assert untimed(result.fields) == untimed(program(name, *files, *flags))

    declared = COMMANDS[name].results
    absent = {"traffic"} if name == "generate" else set()
    assert set(result._products) == set(declared) - absent
    for attribute in result._products:
        expected = dict if declared[attribute] == "a dict" else pd.DataFrame
        assert isinstance(getattr(result, attribute), expected)
    assert html.escape(result.summary) in result._repr_html_()


def test_tables_and_plans_are_those_of_the_files(tmp_path):
    found = atm_opt.detect(DAY, out=tmp_path / "episodes.csv")
    assert len(found.episodes) == found.fields["episodes"] > 0
    written = pd.read_csv(tmp_path / "episodes.csv")
    pd.testing.assert_frame_equal(found.episodes, written, check_dtype=False)

    result = atm_opt.deconflict(CROSSING, out=tmp_path / "plan.csv")
    written = pd.read_csv(tmp_path / "plan.csv")
    pd.testing.assert_frame_equal(result.plan, written, check_dtype=False)


def test_a_problem_may_be_a_dict_and_its_plan_can_be_verified():
    problem = json.loads((FIXTURES / "small-area.json").read_text())
    aircraft = pd.read_csv(FIXTURES / "small-area-arrivals.csv")
    result = atm_opt.arrivals(problem, aircraft=aircraft)
    assert result.status == "optimal"
    assert len(result.aircraft) == len(aircraft)
    assert atm_opt.verify(problem, result.plan, aircraft=aircraft).valid


def test_no_plan_is_a_status_and_no_error():
    result = atm_opt.descent(type="A320", distance_nm=10)
    assert result.status == "infeasible"
    assert result.plan is None
    with pytest.raises(AttributeError, match="has no fule_kg; it has .*status"):
        _ = result.fule_kg


def test_lists_and_switches_become_flags(crossing):
    assert list(atm_opt.deconflict(crossing, fixed=["EAST"]).changes["flight_id"]) == ["NORTH"]
    assert list(atm_opt.deconflict(crossing, fixed="NORTH").changes["flight_id"]) == ["EAST"]
    assert "interactions" in atm_opt.detect(crossing, interactions=True).fields
    assert "interactions" not in atm_opt.detect(crossing, interactions=False).fields
    assert atm_opt.generate("day", flights=1e2).flights == 100
    flight = {"type": "A320", "distance_nm": 100}
    assert len(atm_opt.descent(**flight, family=[40, 50]).family) == 2
    assert len(atm_opt.descent(**flight, family=True).family) == 10


def test_the_help_and_the_stub_come_from_the_flags():
    assert "floor_ft: Ignore whatever is lower" in atm_opt.detect.__doc__
    assert "time_limit" in inspect.signature(atm_opt.deconflict).parameters
    writer = runpy.run_path(Path(__file__).parents[1] / "write_stubs.py")
    assert writer["STUB"].read_text() == writer["stub"](), "run write_stubs.py"


def test_the_installed_program_keeps_its_exit_codes_and_its_flags():
    ended = subprocess.run([ATM, "detect", CROSSING, "--margin-nm=-1"], capture_output=True)
    assert ended.returncode == 2
    assert ended.stderr.startswith(b"error: --margin-nm: ")
