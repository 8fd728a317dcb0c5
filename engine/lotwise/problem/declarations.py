"""How each method that works without the model treats each term.

A new term needs a row in `_CLAIMS` and one in `_PLANS`, or else a place in `_SETTLED_BEFORE`. The words of a
row are explained under its table: pick the one whose reason is true of the term, or teach the method the term
first. Until then a test fails, and a problem that uses the term gets its plans, but no bound.
"""

from collections.abc import Mapping

from lotwise.problem.method import Method, Stance, Treatment, read_table

EXACT, IGNORED, PARTLY = Treatment.EXACT, Treatment.IGNORED, Treatment.PARTLY

# fmt: off
# Terms that no method meets as they were typed.
_SETTLED_BEFORE = {
    Stance(EXACT, "inputs/converting.py has turned it into other terms."): (
        "price_per", "buying_unit_size", "blocked", "lead_time_days", "lead_time_rounding", "holding_rate",
        "unit_value", "safety_cover",
    ),
    Stance(EXACT, "The problem that is searched has been restated for it, with further periods."): (
        "horizon_end",
    ),
    Stance(EXACT, "simulation/outcomes.py turns it into outcomes of other terms. A solve does not use it."): (
        "scenario_demand", "scenario_defect_rate", "scenario_late_rate", "scenario_probability",
    ),
    Stance(IGNORED, "A plan is compared with it, and not bound by it."): ("current_orders",),
}

# Methods that claim something of every plan. A wrong word here can make a reported gap false.
_CLAIMS = read_table("""
term                      derived     by_item     supply      making      easing      rules_only  price_cut
whole_units               exact       best        exact       kept        kept        kept        same
shortages                 exact       no          after       kept        moved       kept        same
surplus                   exact       exact       loss        rule        kept        kept        same
alpha                     exact       exact       exact       supply      kept        kept        same
discount_rate             exact       exact       money       money       kept        kept        same
holding_charged_on        exact       exact       money       money       kept        kept        same
cap_orders_at_demand      alone       alone       rule        no          no          kept        same
carbon_price              exact       exact       money       money       kept        kept        same
emission_cap              holds       rule        rule        rule        kept        kept        same
emission_span             holds       rule        rule        rule        kept        kept        same
emission_periods_left     holds       rule        rule        rule        kept        kept        same
emitted_so_far            holds       rule        rule        rule        kept        kept        same
min_suppliers_used        unit        rule        rule        rule        kept        kept        same
max_suppliers_used        holds       rule        rule        rule        kept        kept        same

unit_price                exact       exact       given       supply      kept        kept        linear
price_break               exact       exact       money       money       kept        unless      same
discount_kind             exact       exact       money       money       kept        kept        same
supplier_capacity         exact       exact       exact       supply      kept        kept        same
supplier_total_capacity   alone       alone       alone       supply      kept        kept        same
order_cost                saved       dual        money       money       kept        unless      same
contract_cost             saved       dual        money       money       kept        unless      same
max_suppliers             holds       rule        rule        rule        kept        kept        same
min_sources               unit        rule        rule        rule        kept        kept        same
max_sources               holds       rule        rule        rule        kept        kept        same
min_order_value           exact       rule        rule        rule        kept        kept        eased
min_order                 exact       exact       exact       supply      kept        kept        same
pack_size                 exact       exact       exact       supply      kept        kept        same
fixed_order               exact       exact       exact       supply      kept        kept        same
max_share                 priced      rule        rule        rule        kept        kept        same
rebate_rate               best        best        money       money       kept        money       linear
rebate_break              best        best        money       money       kept        money       eased
rebate_span               exact       best        money       money       kept        money       same
supplier_currency         exact       exact       money       money       kept        kept        linear
exchange_rate             exact       exact       money       money       kept        kept        linear

lead_time                 exact       exact       exact       supply      kept        kept        same
open_orders               exact       exact       exact       supply      kept        kept        same
failure_rate              exact       exact       exact       supply      kept        kept        same
defect_rate               exact       exact       exact       supply      kept        kept        same
late_rate                 exact       best        exact       supply      kept        kept        same
defect_penalty            exact       exact       money       money       kept        unless      credit
late_penalty              exact       exact       money       money       kept        unless      credit
processing_cost           exact       exact       money       money       kept        kept        same
unit_emissions            exact       exact       rule        rule        kept        kept        same

contract_minimum          exact       exact       best        supply      kept        kept        same
contract_discount         best        exact       money       money       kept        kept        linear
payment_delay             best        exact       money       money       kept        kept        linear
needs_previous_order      unit        rule        rule        rule        kept        kept        same

truck_cost                saved       best        money       money       kept        unless      same
truck_break               saved       best        money       money       kept        unless      same
truck_capacity            holds       best        rule        rule        kept        unless      same
unit_volume               alone       best        rule        rule        kept        kept        same
truck_emissions           holds       best        rule        rule        kept        kept        same

family                    exact       exact       exact       kept        kept        kept        same
initial_stock             exact       exact       exact       supply      kept        kept        same
holding_cost              best        exact       money       money       kept        unless      same
holding_break             exact       best        money       money       kept        unless      same
storage_capacity          exact       exact       rule        rule        kept        kept        same
warehouse_capacity        alone       rule        rule        rule        kept        kept        same
safety_stock              exact       exact       exact       kept        moved       kept        same
safety_stock_penalty      given       best        given       kept        kept        kept        same
shelf_life                given       best        loss        rule        kept        kept        same
target_stock              exact       best        money       money       kept        money       same
tracking_weight           given       best        money       money       kept        kept        same

demand                    exact       exact       exact       kept        moved       kept        same
spot_price                exact       exact       given       supply      kept        kept        same
lost_sale_penalty         exact       exact       given       kept        moved       kept        same
backorder_cost            given       exact       given       kept        moved       kept        same
selling_price             exact       exact       money       money       moved       money       same
selling_break             exact       exact       money       money       moved       money       same

bill_of_materials         priced      bought      alone       kept        moved       kept        same
made                      exact       bought      exact       kept        moved       kept        same
production_cost           exact       bought      money       money       kept        kept        same
production_defect_rate    exact       bought      best        kept        kept        kept        same
production_capacity       exact       bought      exact       kept        moved       kept        same
machine_time              alone       bought      alone       kept        kept        kept        same
machine_capacity          alone       bought      alone       kept        kept        kept        same
setup_time                alone       bought      alone       kept        kept        kept        same
setup_cost                saved       bought      money       money       kept        unless      same

budget                    priced      rule        rule        rule        kept        kept        halved
purchase_budget           given       rule        rule        rule        kept        kept        halved

initial_backorders        exact       exact       exact       kept        moved       kept        same
initial_stock_expiry      holds       rule        loss        rule        kept        kept        same
previous_order            unit        rule        rule        rule        kept        kept        same
already_signed            saved       dual        money       money       kept        kept        same
rebate_spend              best        best        money       money       kept        kept        eased
rebate_periods_left       exact       best        money       money       kept        money       same
payments_due              holds       rule        rule        rule        kept        kept        halved
""")

_COMMON = {
    "exact": Stance(EXACT, "It enters as it is."),
    "kept": Stance(EXACT, "It stays in the problem that the model is built from."),
    "money": Stance(IGNORED, "It only changes what a plan costs, and the claim is about which plans exist."),
    "rule": Stance(IGNORED, "It can only rule plans out, so leaving it out is a relaxation."),
    "alone": Stance(PARTLY, "Each item or order gets the whole of a shared limit, which is a relaxation."),
    "best": Stance(PARTLY, "It counts at its most favourable level or case, so no plan does better."),
    "given": Stance(PARTLY, "Only whether it is given counts. The claim holds for any value of it."),
    "no": Stance(Treatment.UNSUPPORTED, "The method's argument fails with it."),
}
_DERIVED = {
    "saved": Stance(IGNORED, "It is a cost of 0 or more, which cutting a quantity back never raises."),
    "holds": Stance(IGNORED, "It sets or feeds an upper limit, which a plan that is cut back still keeps."),
    "unit": Stance(IGNORED, "It asks for one unit of an order, and no order is cut below one unit."),
    "priced": Stance(PARTLY, "Where it can make a cut fail, only a known plan's cost proves the bounds."),
}
_BY_ITEM = {
    "dual": Stance(PARTLY, "It is a fixed cost that items share, and the multipliers spread it over them."),
    "bought": Stance(PARTLY, "It acts only where something is made, and there the method gives no bound."),
}
_SUPPLY = {
    "loss": Stance(IGNORED, "It can only take stock away, and the bound loses nothing in storage."),
    "after": Stance(PARTLY, "The bound lets no material be missing. Easing takes such materials out first."),
}
_MAKING = {
    "supply": Stance(PARTLY, "It counts through the supply bound, all of which arrives as open orders."),
}
_EASING = {
    "moved": Stance(PARTLY, "It is restated around the shortfall, which moves each plan's cost alike."),
}
_RULES_ONLY = {
    "unless": Stance(PARTLY, "It is left out unless a budget, a minimum or the trucks' limits depend on it."),
}
_PRICE_CUT = {
    "same": Stance(EXACT, "It does not depend on prices, and stays in each solve."),
    "linear": Stance(EXACT, "What it adds to a plan's cost is linear in the cut."),
    "eased": Stance(PARTLY, "A cut makes this threshold harder to reach, so it is first cut with prices."),
    "halved": Stance(PARTLY, "A cut can only help to keep it. Where it binds, the cut is found by halving."),
    "credit": Stance(PARTLY, "No cut is tried at which a credit would outweigh the price."),
}

# Methods that claim no bound. The audit judges and prices their plans.
_PLANS = read_table("""
term                      first       production  response    rationing   simulation  dust
whole_units               exact       exact       exact       exact       exact       exact
shortages                 rule        rule        rule        rough       rough       other
surplus                   rough       rule        exact       rough       exact       exact
alpha                     exact       other       exact       exact       exact       exact
discount_rate             cost        cost        exact       cost        exact       other
holding_charged_on        cost        cost        exact       cost        exact       other
cap_orders_at_demand      rule        rule        rough       rule        placed      other
carbon_price              cost        cost        rough       cost        exact       other
emission_cap              rule        rule        steers      rule        placed      other
emission_span             rule        rule        steers      rule        placed      other
emission_periods_left     rule        rule        steers      rule        placed      other
emitted_so_far            rule        rule        steers      rule        placed      other
min_suppliers_used        rule        other       rule        rule        placed      other
max_suppliers_used        rule        other       rule        rule        placed      other

unit_price                rough       other       exact       rough       exact       rough
price_break               cost        other       exact       rough       exact       other
discount_kind             cost        other       exact       rough       exact       other
supplier_capacity         exact       other       exact       exact       exact       other
supplier_total_capacity   exact       other       steers      rough       exact       other
order_cost                cost        other       exact       rough       exact       other
contract_cost             cost        other       exact       rough       exact       other
max_suppliers             rule        other       steers      rule        placed      other
min_sources               rule        other       steers      rule        placed      other
max_sources               rule        other       steers      rule        placed      other
min_order_value           rule        other       steers      rule        placed      other
min_order                 exact       other       exact       exact       placed      other
pack_size                 exact       other       exact       exact       placed      exact
fixed_order               exact       other       exact       rough       placed      other
max_share                 rule        other       steers      rule        placed      other
rebate_rate               cost        other       rough       cost        exact       other
rebate_break              cost        other       rough       cost        exact       other
rebate_span               cost        other       rough       cost        exact       other
supplier_currency         exact       other       exact       exact       exact       other
exchange_rate             exact       other       exact       exact       exact       other

lead_time                 exact       other       exact       exact       exact       rough
open_orders               exact       exact       exact       exact       exact       exact
failure_rate              exact       other       exact       exact       exact       exact
defect_rate               exact       other       exact       exact       exact       exact
late_rate                 exact       other       exact       exact       exact       rough
defect_penalty            cost        other       exact       rough       exact       other
late_penalty              cost        other       exact       rough       exact       other
processing_cost           cost        other       exact       rough       exact       other
unit_emissions            rule        other       steers      rough       exact       other

contract_minimum          rough       other       exact       rough       placed      other
contract_discount         cost        other       exact       rough       exact       other
payment_delay             cost        other       exact       rough       exact       other
needs_previous_order      rule        other       rough       rough       placed      other

truck_cost                cost        other       rough       rough       exact       other
truck_break               cost        other       rough       rough       exact       other
truck_capacity            cost        other       rough       rough       exact       other
unit_volume               rule        rule        exact       exact       exact       other
truck_emissions           rule        other       rough       rough       exact       other

family                    exact       other       exact       exact       exact       exact
initial_stock             exact       exact       exact       exact       exact       exact
holding_cost              cost        rough       exact       rough       exact       other
holding_break             cost        cost        rough       rough       exact       other
storage_capacity          rough       rough       exact       rough       exact       other
warehouse_capacity        rule        rule        steers      steers      exact       other
safety_stock              exact       exact       exact       rough       rough       exact
safety_stock_penalty      cost        cost        exact       cost        exact       other
shelf_life                exact       rough       rough       exact       exact       rough
target_stock              rough       cost        rough       rough       exact       other
tracking_weight           rough       cost        rough       rough       exact       other

demand                    exact       exact       exact       exact       exact       exact
spot_price                rough       cost        exact       rough       exact       other
lost_sale_penalty         cost        cost        exact       rough       exact       other
backorder_cost            rough       cost        exact       rough       exact       other
selling_price             cost        cost        exact       rough       exact       other
selling_break             cost        cost        exact       rough       exact       other

bill_of_materials         exact       exact       held        held        exact       exact
made                      held        exact       held        held        exact       exact
production_cost           cost        cost        held        held        exact       other
production_defect_rate    exact       exact       held        held        exact       exact
production_capacity       held        exact       held        held        exact       other
machine_time              held        exact       held        held        exact       other
machine_capacity          held        exact       held        held        exact       other
setup_time                held        exact       held        held        exact       other
setup_cost                held        rough       held        held        exact       other

budget                    rule        rule        steers      steers      rough       other
purchase_budget           rule        rule        steers      steers      rough       other

initial_backorders        exact       exact       exact       exact       exact       exact
initial_stock_expiry      exact       rule        rough       exact       exact       other
previous_order            rule        other       rough       rough       placed      other
already_signed            cost        other       exact       rough       exact       other
rebate_spend              cost        other       rough       cost        exact       other
rebate_periods_left       cost        other       rough       cost        exact       other
payments_due              rule        rule        steers      steers      rough       other
""")

_HEURISTIC = {
    "exact": _COMMON["exact"],
    "cost": Stance(IGNORED, "It steers no quantity here. The audit charges it, so the plan is just dearer."),
    "rule": Stance(IGNORED, "The plan may break it, and the audit then turns the plan down."),
    "other": Stance(IGNORED, "It has no bearing on what this method works out."),
    "placed": Stance(IGNORED, "It limits what may be ordered, and the orders are placed already."),
    "rough": Stance(PARTLY, "A rule of thumb allows for it, or only some of the method's steps do."),
    "steers": Stance(PARTLY, "Penalties or repeated rounds steer toward keeping it, with no guarantee."),
    "held": Stance(PARTLY, "It counts through a production plan, which is taken as given."),
}
# fmt: on

TERMS_MET = frozenset(_CLAIMS["derived"])  # those that are not settled before


def _method(name: str, words: Mapping[str, str], legend: Mapping[str, Stance], *rests_on: Method) -> Method:
    settled = {term: stance for stance, terms in _SETTLED_BEFORE.items() for term in terms}
    return Method(name, settled | {term: legend[word] for term, word in words.items()}, rests_on)


DERIVED_BOUNDS = _method("model/bounds/", _CLAIMS["derived"], _COMMON | _DERIVED)
BOUND_BY_ITEM = _method("search/by_item/bound.py", _CLAIMS["by_item"], _COMMON | _BY_ITEM, DERIVED_BOUNDS)
SUPPLY_BOUND = _method("shortages/supply.py", _CLAIMS["supply"], _COMMON | _SUPPLY)
PRODUCTION_RELAXATION = _method("shortages/least.py", _CLAIMS["making"], _COMMON | _MAKING)
EASING = _method("shortages/easing.py", _CLAIMS["easing"], _COMMON | _EASING)
RULES_ONLY = _method("diagnosis/trial.py", _CLAIMS["rules_only"], _COMMON | _RULES_ONLY)
PRICE_CUT = _method("studies/explaining/price_cuts.py", _CLAIMS["price_cut"], _COMMON | _PRICE_CUT)

FIRST_PLAN = _method("search/first_plan.py", _PLANS["first"], _HEURISTIC)
PRODUCTION_PLAN = _method("search/production_plan.py", _PLANS["production"], _HEURISTIC)
BEST_RESPONSE = _method("search/by_item/best_response.py", _PLANS["response"], _HEURISTIC)
RATIONING = _method("shortages/rationing.py", _PLANS["rationing"], _HEURISTIC)
SIMULATION = _method("simulation/simulate.py", _PLANS["simulation"], _HEURISTIC)
DUST = _method("inputs/dust.py", _PLANS["dust"], _HEURISTIC)
