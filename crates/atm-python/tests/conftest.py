import json
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import atm_opt

FIXTURES = Path(__file__).parents[3] / "fixtures"
ATM = Path(sys.executable).with_name("atm")


def program(*words):
    """What the installed program prints as JSON."""
    ended = subprocess.run([ATM, *map(str, words), "--json"], capture_output=True, text=True)
    assert ended.returncode == 0, ended.stderr
    return json.loads(ended.stdout)


@pytest.fixture(autouse=True)
def hearing_ctrl_c():
    """A shell starts a job in the background with Ctrl-C ignored."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def day():
    """A day with conflicts, with its times in seconds."""
    return atm_opt.generate("day", flights=1200, seed=1).traffic


@pytest.fixture
def dated_day(day):
    return day.assign(timestamp=pd.to_datetime(day["timestamp"], unit="s", utc=True))


@pytest.fixture
def crossing():
    """EAST and NORTH meet after 800 s."""
    return pd.read_csv(FIXTURES / "crossing.csv").query("flight_id in ['EAST', 'NORTH']")
