"""Running our program, and what any solver says of a problem. ATM may name another build."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass
from math import inf
from pathlib import Path
from typing import Any

ATM = os.environ.get("ATM", str(Path(__file__).resolve().parents[3] / "target/release/atm"))
# With a plan, infeasible, and unknown.
ANSWERS = (0, 3, 4)
# The program gives costs to three decimals.
ROUNDING = 5e-4


@dataclass(frozen=True)
class Answer:
    """The cost is infinite without a plan, and the bound if it is proved that there is none."""

    cost: float
    bound: float
    seconds: float
    is_proved: bool = False

    @property
    def is_unknown(self) -> bool:
        return self.cost == inf and self.bound < inf

    def undercuts(self, other: "Answer") -> bool:
        """Whether its plan shows that the other's bound is false."""
        return self.cost + ROUNDING + 1e-6 * (1 + abs(self.cost)) < other.bound

    def __str__(self) -> str:
        return "infeasible" if self.bound == inf else f"cost {self.cost:g}, bound {self.bound:g}"


def run(*arguments: object) -> dict[str, Any]:
    command = [ATM, *map(str, arguments), "--json"]
    ended = subprocess.run(command, capture_output=True, text=True, check=False)
    if ended.returncode not in ANSWERS:
        sys.exit(f"{' '.join(command)} failed: {ended.stderr}{ended.stdout}")
    result: dict[str, Any] = json.loads(ended.stdout)
    return result


def solve(*arguments: object) -> Answer:
    """The answer of one `atm` command. Its time leaves out the start, and reading."""
    result = run(*arguments)
    no_bound = inf if result["status"] == "infeasible" else -inf
    return Answer(
        # Without a plan, there may be the cost of the best attempt.
        cost=result["cost"] if result["status"] in ("optimal", "feasible") else inf,
        bound=no_bound if result["bound"] is None else result["bound"],
        seconds=result["solve_s"],
        is_proved=result["status"] in ("optimal", "infeasible"),
    )


def checked_cost(problem: Path, plan: Path) -> float:
    """The cost of a plan from elsewhere, which must be valid."""
    result = run("verify", problem, plan)
    if not result["valid"]:
        sys.exit(f"the plan is not valid: {result['violations']}")
    return float(result["cost"])
