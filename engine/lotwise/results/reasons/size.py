"""Why a line is as large as it is."""

from collections.abc import Iterator

import numpy as np

from lotwise.problem.naming import amount_text
from lotwise.results.outlook import NOISE
from lotwise.results.reasons.lines import Lines, Reason, first_that_holds
from lotwise.results.reasons.terms import free_capacity
from lotwise.results.reasons.timing import breaks_share_without, misses_rebate_without
from lotwise.results.thresholds import at_thresholds, level_start


def size_phrases(lines: Lines) -> list[str]:
    """The threshold, limit or pack that sets each line's size, or "" where none does."""
    return first_that_holds([*_thresholds(lines), *_limits(lines)], len(lines.offer))


def reach_phrases(lines: Lines) -> list[str]:
    """How far a line reaches that is just what several periods need, and "" for any other."""
    return first_that_holds(_reach(lines), len(lines.offer))


def _thresholds(lines: Lines) -> Iterator[Reason]:
    """A threshold explains a line only if it stops right there, and is more than its first period needs."""
    problem, plan, audit = lines.problem, lines.outlook.plan, lines.outlook.audit
    on_arrival = lines.spare[lines.arrival.clip(max=lines.outlook.count - 1), np.arange(len(lines.offer))]
    is_over = on_arrival >= lines.step * lines.good_share - NOISE / 2
    stops = {name: at[0, lines.offer] & is_over for name, at in at_thresholds(problem, plan, audit).items()}
    least, start = lines.term("min_order")[0], level_start(problem, audit)[0, lines.offer]
    agreed = problem["contract_minimum"][lines.supplier, plan.contract[0, lines.offer]]
    is_one_step = lines.quantity < lines.step + NOISE  # Then a minimum adds nothing to the pack or unit.
    yield (
        stops["min_order"] & ~is_one_step,
        lambda line: f"minimum order of {lines.bought(line, least[line])}",
    )
    yield stops["level"], lambda line: f"reaches the {lines.bought(line, start[line])} price"
    yield (
        stops["contract_minimum"] & ~is_one_step,
        lambda line: f"reaches the contract's minimum of {lines.bought(line, agreed[line])}",
    )
    yield stops["min_order_value"], "reaches the minimum order value"
    trucks = plan.trucks[0].sum(axis=-1)[lines.supplier]
    yield stops["truck"], lambda line: "fills the truck" if trucks[line] == 1 else "fills the trucks"
    yield is_over & misses_rebate_without(lines, lines.step), "reaches the rebate"
    yield is_over & breaks_share_without(lines, lines.step), "keeps another supplier within its share"


def _limits(lines: Lines) -> Iterator[Reason]:
    capacity = lines.term("supplier_capacity")[0]
    yield (
        capacity - lines.quantity < lines.step - NOISE / 2,
        lambda line: f"supplier's limit of {lines.bought(line, capacity[line])}",
    )
    yield free_capacity(lines.outlook)[0, lines.offer] < lines.step - NOISE / 2, "supplier's capacity is full"

    pack = np.nan_to_num(lines.term("pack_size")[0])
    is_rounded = (lines.left_over > NOISE) & (lines.left_over < pack * lines.good_share - NOISE)
    is_one_pack = (lines.quantity < pack + NOISE) & (lines.left_over > NOISE)
    yield (pack > 0) & (pack != 1) & (is_rounded | is_one_pack), lambda line: _pack(lines, line, pack[line])


def _pack(lines: Lines, line: int, pack: float) -> str:
    size, name = lines.buying_unit(line)
    if size == pack and name:
        return f"sold by the {name} of {amount_text(size, 4)}"
    return f"whole packs of {amount_text(pack, 4) if size == pack else lines.bought(line, pack)}"


def _reach(lines: Lines) -> Iterator[Reason]:
    outlook, until = lines.outlook, lines.next_supply
    served = (outlook.periods > lines.needed_in) & (outlook.periods < until)
    serves_several = (served & (outlook.need[:, lines.item] > NOISE)).any(axis=0)
    is_exact = serves_several & (np.abs(lines.left_over) < lines.step)
    yield (
        is_exact & (until < outlook.count),
        lambda line: f"lasts until more comes {lines.words.on(until[line])}",
    )
    yield is_exact, "lasts to the end of the plan"
