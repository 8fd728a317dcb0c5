"""What is declared of each term is true of the code, on a small case in which that term matters."""

from functools import cache
from math import inf

import numpy as np
import pytest

import lotwise
from lotwise.audit import audit
from lotwise.diagnosis.trial import rules_only
from lotwise.inputs.dust import find_dust
from lotwise.model.bounds import derive_bounds
from lotwise.problem import Problem, Settings, declarations
from lotwise.problem.catalogue import SETTINGS
from lotwise.problem.method import Treatment
from lotwise.results.result import audited_plan
from lotwise.search.by_item.bound import Lagrangian
from lotwise.search.by_item.shared import Shared
from lotwise.search.by_item.terms import can_decompose
from lotwise.search.first_plan import first_plan
from lotwise.search.production_plan import starts
from lotwise.shortages.supply import Supply
from lotwise.simulation.outcomes import expected
from lotwise.simulation.simulate import simulate
from support.cases import problem
from support.corner_cases import least_cost_within_flat_bounds
from support.term_samples import SAMPLES

each_term = pytest.mark.parametrize("term", SAMPLES)


@cache
def sample(term):
    return problem(SAMPLES[term])


@cache
def stripped(term):
    """The term's sample without the term."""
    checked = sample(term)
    if term not in SETTINGS:
        return checked.without(term)
    settings = Settings({**checked.settings.values, term: SETTINGS[term].default}, {})
    return Problem(checked.members, settings, checked.data)


@cache
def solved(checked):
    return lotwise.solve(checked, gap=0, search="plain", diagnose=False)


@cache
def bound_by_item(checked):
    if not can_decompose(checked):
        return -inf
    lagrangian = Lagrangian(checked, Shared(checked), np.full(len(checked.suppliers), 10.0), bins=24)
    for _ in range(10):
        lagrangian.improve(solved(checked).net_cost + 1)
    return lagrangian.sharpened(200)


def treatment(method, term):
    return method.stances[term].treatment


def test_every_term_that_the_methods_meet_has_a_sample():
    assert SAMPLES.keys() == declarations.TERMS_MET


@each_term
def test_the_term_changes_the_least_cost_of_its_sample(term):
    assert solved(sample(term)).status == "optimal"
    assert solved(stripped(term)).net_cost != pytest.approx(solved(sample(term)).net_cost)


@each_term
def test_the_bound_by_item_holds_and_is_as_close_as_declared(term):
    checked, treated = sample(term), treatment(declarations.BOUND_BY_ITEM, term)
    bound, least = bound_by_item(checked), solved(checked).net_cost
    assert bound <= least + 1e-6
    if treated is Treatment.EXACT:  # It follows the term most of the way. The bins cost the rest.
        assert least - bound < abs(least - solved(stripped(term)).net_cost) / 3
    elif treated is Treatment.IGNORED:
        assert bound == pytest.approx(bound_by_item(stripped(term)), rel=0.01)
    elif treated is Treatment.UNSUPPORTED:
        assert bound == -inf


@each_term
def test_the_derived_bounds_hold_a_best_plan(term):
    if not sample(term).settings.plans_anyway:
        assert solved(sample(term)).net_cost == pytest.approx(least_cost_within_flat_bounds(sample(term)))


@each_term
def test_no_plan_has_more_than_the_supply_bound(term):
    checked, plan, audited = audited_plan(solved(sample(term)))
    came = (audited.flows.received + audited.flows.produced + plan.spot).cumsum(axis=0)
    assert (checked.of_stocked("initial_stock") + came <= Supply(checked).most + 1e-6).all()
    assert Supply(checked).shortfall.is_empty != checked.settings.plans_anyway


@each_term
def test_a_plan_keeps_the_rules_that_diagnosis_keeps(term):
    plan = audited_plan(solved(rules_only(sample(term)))).plan
    broken = audit(sample(term), plan).violations
    assert [rule for rule in broken if "trucks" not in rule] == []  # More trucks can always be hired.


def capped(checked):
    """With a capacity on every offer, so that the supply bound is finite."""
    capacity = np.minimum(checked["supplier_capacity"], 12.0)
    return checked.with_data({"supplier_capacity": checked.data["supplier_capacity"].holding(capacity)})


def simulated_cost(checked, term):
    return [simulate(expected(checked), audited_plan(solved(sample(term))).plan).net_cost]


OUTPUTS = {
    "DERIVED_BOUNDS": lambda checked, _: list(vars(derive_bounds(checked)).values()),
    "SUPPLY_BOUND": lambda checked, _: [Supply(capped(checked)).most, *Supply(capped(checked)).shortfall],
    "FIRST_PLAN": lambda checked, _: [first_plan(checked).orders],
    "PRODUCTION_PLAN": lambda checked, _: [starts(checked, starts(checked))],
    "SIMULATION": simulated_cost,
    "DUST": lambda checked, _: find_dust(checked),
}


@pytest.mark.parametrize("name", OUTPUTS)
def test_a_term_that_is_declared_as_ignored_changes_nothing(name):
    def has_effect(term):
        given, without = (OUTPUTS[name](checked, term) for checked in (sample(term), stripped(term)))
        return not all(map(np.array_equal, given, without))

    ignored = SAMPLES.keys() & getattr(declarations, name).terms(Treatment.IGNORED)
    assert ignored and sorted(filter(has_effect, ignored)) == []


def test_the_simulation_prices_every_sample_as_the_model_does():
    for term in SAMPLES.keys() - {"shortages"}:
        assert simulated_cost(sample(term), term)[0] == pytest.approx([solved(sample(term)).net_cost]), term
