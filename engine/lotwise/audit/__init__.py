"""Re-prices a plan and re-checks every rule. It shares no code with the model."""

from dataclasses import dataclass

from lotwise.audit.flows import Flows, trace_flows
from lotwise.audit.pricing import Pricing, price_plan
from lotwise.audit.rules import broken_rules
from lotwise.problem import Problem
from lotwise.problem.plan import Plan


@dataclass(frozen=True)
class Audit:
    flows: Flows
    pricing: Pricing
    violations: tuple[str, ...]


def audit(problem: Problem, plan: Plan) -> Audit:
    flows = trace_flows(problem, plan)
    pricing = price_plan(problem, plan, flows)
    return Audit(flows, pricing, tuple(broken_rules(problem, plan, flows, pricing)))
