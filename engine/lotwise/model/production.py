"""Production: materials in, good units out, within machine time."""

from collections import defaultdict
from math import isfinite

import numpy as np

from lotwise.model.bounds import Bounds
from lotwise.model.ledger import Block, Ledger, require, switch, total, variable
from lotwise.model.segments import round_down
from lotwise.problem import Problem


def add_production(block: Block, problem: Problem, bounds: Bounds, ledger: Ledger) -> None:
    whole = problem.settings.whole_units
    busy = defaultdict(list)
    for period, item in np.argwhere(bounds.started > 0).tolist():
        index = (period, item)
        most = round_down(bounds.started[index]) if whole else float(bounds.started[index])
        started = variable(block, "started", index, most, whole)
        ledger.charge("production", period, problem["production_cost"][index], started)
        ledger.move(period, item, 1 - problem["production_defect_rate"][index], started)
        for material, usage in problem.materials_of[item]:
            ledger.move(period, material, -usage[period], started)

        set_up = 0
        if problem["setup_cost"][index] or problem["setup_time"][:, item].any():
            set_up = switch(block, "set_up", index)
            require(block, "set_up_to_make", started <= most * set_up)
            ledger.charge("setups", period, problem["setup_cost"][index], set_up)
        for machine in range(len(problem.machines)):
            running, setting = (
                float(problem[name][machine, item]) for name in ("machine_time", "setup_time")
            )
            busy[period, machine].append(running * started + setting * set_up)

    for index, times in busy.items():
        if isfinite(capacity := float(problem["machine_capacity"][index])):
            require(block, "limit_machine_time", total(times) <= capacity)
