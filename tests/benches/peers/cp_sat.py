"""Solving a model with CP-SAT."""

from math import inf

from ortools.sat.python import cp_model

from program import Answer


def solve(
    model: cp_model.CpModel, limit_s: float, is_linear: bool = False
) -> tuple[Answer, cp_model.CpSolver]:
    """The answer, and the solver with the values. A linear model is quicker with a full LP."""
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = limit_s
    if is_linear:
        solver.parameters.linearization_level = 2
        solver.parameters.num_workers = 1
    status = solver.solve(model)
    if status == cp_model.MODEL_INVALID:
        raise ValueError(model.validate())
    has_plan = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    cost = solver.objective_value if has_plan else inf
    bound = inf if status == cp_model.INFEASIBLE else solver.best_objective_bound
    return Answer(cost, bound, solver.wall_time, is_proved=bound >= cost), solver
