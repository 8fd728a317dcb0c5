"""The one catalogue of lists, settings and parameters.

It drives validation, the template sheets, cell help and the reference page.
"""

from dataclasses import dataclass
from enum import Enum
from math import inf, nan

PERIOD, SUPPLIER, ITEM, LEVEL = "Period", "Supplier", "Item", "Level"
BUYER, MACHINE, CONTRACT, MATERIAL, POINT = "Buyer", "Machine", "Contract", "Material", "Point"
SCENARIO, CURRENCY, TRUCK, VALUE, SETTING = "Scenario", "Currency", "Truck", "Value", "Setting"
KEYS = (PERIOD, SUPPLIER, ITEM, LEVEL, BUYER, MACHINE, CONTRACT, MATERIAL, POINT, SCENARIO, CURRENCY, TRUCK)

LISTS = {
    "periods": PERIOD,
    "suppliers": SUPPLIER,
    "items": ITEM,
    "buyers": BUYER,
    "machines": MACHINE,
    "contracts": CONTRACT,
    "scenarios": SCENARIO,
    "currencies": CURRENCY,
    "truck_types": TRUCK,
}
MEMBERSHIP, PROBABILITY = "_membership", "_probability"
# These turn the planner's units into the model's before anything is solved or drawn.
CONVERSIONS = (
    "price_per",
    "buying_unit_size",
    "lead_time_days",
    "holding_rate",
    "unit_value",
    "safety_cover",
)


class Kind(Enum):
    NUMBER = "number"
    SHARE = "share"
    WHOLE = "whole number"
    YES_NO = "yes or no"
    CHOICE = "choice"
    NAME = "name"  # of a member of the parameter's `names`


@dataclass(frozen=True)
class Parameter:
    """One input. A default of nan means "not given", and inf "no limit"."""

    name: str
    keys: tuple[str, ...]
    title: str
    unit: str
    help: str
    default: float = 0.0
    kind: Kind = Kind.NUMBER
    low: float = 0.0
    high: float = inf
    choices: tuple[str, ...] = ()
    names: str = ""

    @property
    def can_be_uncertain(self) -> bool:
        is_number = self.kind in (Kind.NUMBER, Kind.SHARE)
        is_exact = self.name.endswith("_break") or self.name in CONVERSIONS
        return is_number and not is_exact and SCENARIO not in self.keys

    @property
    def allowed_keys(self) -> tuple[str, ...]:
        return (*self.keys, POINT) if self.can_be_uncertain else self.keys


T, S, I, L, B, M, C = PERIOD, SUPPLIER, ITEM, LEVEL, BUYER, MACHINE, CONTRACT  # noqa: E741
MONEY, PER_UNIT, UNITS = "money", "money per unit", "units"
THEIR_MONEY = "supplier's money"


def _share(
    name: str, keys: tuple[str, ...], title: str, help: str, default: float = 0.0, low: float = 0.0
) -> Parameter:
    return Parameter(name, keys, title, "%", help, default, Kind.SHARE, low, 1.0)


def _yes_no(name: str, keys: tuple[str, ...], title: str, help: str, default: float = 0.0) -> Parameter:
    return Parameter(name, keys, title, "yes or no", help, default, Kind.YES_NO)


def _choice(name: str, keys: tuple[str, ...], title: str, help: str, *choices: str) -> Parameter:
    return Parameter(name, keys, title, "choice", help, 0.0, Kind.CHOICE, choices=choices)


# fmt: off
SETTINGS = {setting.name: setting for setting in (
    _yes_no("whole_units", (), "Whole units",
            "Orders, production and spot purchases are whole numbers. Trucks and packs always are.", 1.0),
    _choice("shortages", (), "Shortages",
            "refuse: no plan unless all demand and safety stock can be met in time. plan anyway: what is "
            "short is made up as soon as can be, and listed.", "refuse", "plan anyway"),
    _choice("horizon_end", (), "After the last period",
            "stop: nothing is needed later, so stock runs down and orders stop early. carry on: business "
            "goes on, so the last periods keep their stock and order for what follows.", "stop", "carry on"),
    _choice("lead_time_rounding", (), "Lead times in days are rounded",
            "up: an order counts from the first period that starts with it in stock. down: from the period "
            "in which it arrives.", "up", "down"),
    _choice("surplus", (), "Surplus",
            "keep: all that is left stays in stock. write off: surplus may be dropped for free.",
            "keep", "write off"),
    _share("alpha", (), "Optimism about deliveries",
           "0: suppliers fail by their full failure_rate. 1: they deliver everything."),
    _share("discount_rate", (), "Discount rate",
           "Per period. Every amount of period t is divided by (1 + rate)^t."),
    _choice("holding_charged_on", (), "Holding is charged on",
            "Opening stock charges the initial stock, and never the final one.",
            "closing stock", "opening stock"),
    _yes_no("cap_orders_at_demand", (), "Cap orders at demand",
            "Orders plus opening stock may not exceed the period's demand."),
    Parameter("time_limit", (), "Time limit", "seconds",
              "The search stops after this long, and reports its best plan.", 60.0),
    _share("gap", (), "Gap", "The search stops once the plan is proven this close to the best.", 0.005),
    Parameter("change_threshold", (), "Change threshold", "money per line",
              "A line of the last plan moves only if it must, or to save more than this. Blank: 10% of an "
              "average line in the first period and 1% later, but in all no more than the gap.", nan),
    Parameter("carbon_price", (), "Carbon price", "money per unit emitted", "Charged on all emissions."),
    Parameter("emission_cap", (), "Emission cap", "units emitted", "The most in an emission_span.", inf),
    Parameter("emission_span", (), "Span of the emission cap", "periods",
              "The cap starts afresh after so many periods. 0: as many as are listed.",
              kind=Kind.WHOLE, high=10_000),
    Parameter("emission_periods_left", (), "Periods left of the emission span", "periods",
              "Counted from the first period. 0: a new span starts now.", kind=Kind.WHOLE, high=10_000),
    Parameter("emitted_so_far", (), "Emitted so far", "units emitted",
              "Before the first period, in the span that is under way. It counts toward the cap."),
    Parameter("min_suppliers_used", (), "Fewest suppliers in all", "suppliers",
              "At least this many suppliers get an order of one unit or more, over the horizon.",
              kind=Kind.WHOLE),
    Parameter("max_suppliers_used", (), "Most suppliers in all", "suppliers",
              "At most this many suppliers get any order, over the horizon.", inf, Kind.WHOLE),
    Parameter("draws", (), "Draws", "draws", "How many outcomes a stress test plays the plan against.",
              10_000, Kind.WHOLE, 2, 1_000_000),
    Parameter("seed", (), "Seed", "number", "The same seed gives the same draws.", 1, Kind.WHOLE, 0, 1e9),
    _choice("hedge_over", (), "Hedge over",
            "Draws of the uncertain inputs, or the listed scenarios. Without uncertain inputs: the latter.",
            "draws", "scenarios"),
    _share("risk_weight", (), "Weight on bad outcomes",
           "Hedging minimises the average cost at 0%, and the average of the worst 1 in 20 at 100%."),
    _share("fill_rate_target", (), "Fill-rate target",
           "Hedging meets this share of each item's demand on time, without spot purchases.", nan),
    _choice("description_columns", (), "Descriptions and names stand",
            "On result sheets. last: in the last columns, so that no other column moves. beside: next to "
            "their item or supplier.", "last", "beside"),
)}

GROUPS = {
    "Buying": (
        Parameter("unit_price", (T, S, I, L), "Purchase prices", f"{THEIR_MONEY} per unit",
                  "No price means no offer. A price of 0 is an offer.", nan),
        Parameter("price_break", (T, S, I, L), "Price breaks", UNITS,
                  "The order quantity from which a level's price applies. A first break above 0 is the "
                  "minimum order.", nan),
        Parameter("price_per", (T, S, I), "Price units", "buying units",
                  "The price is for so many, as in a price per 100.", 1.0),
        Parameter("buying_unit_size", (T, S, I), "Buying unit sizes", "units per box or bag",
                  "The offer's price, breaks, minimum and pack are in boxes or bags of so many units.", 1.0),
        _yes_no("blocked", (S, I), "Blocked offers", "The offer stays listed, but nothing is ordered."),
        _choice("discount_kind", (S, I), "Kind of discount",
                "all units: the level's price is for the whole order. incremental: for the part above its "
                "break.", "all units", "incremental"),
        Parameter("supplier_capacity", (T, S, I), "Supplier capacity", UNITS,
                  "The most that can be ordered of an item in a period.", inf),
        Parameter("supplier_total_capacity", (T, S), "Total supplier capacity", UNITS,
                  "The most that can be ordered in a period, all items together.", inf),
        Parameter("order_cost", (T, S), "Order costs", MONEY,
                  "Paid once in each period with any order from the supplier."),
        Parameter("contract_cost", (S,), "Contract costs", MONEY,
                  "Paid once, in the first period, if the supplier is ever used."),
        Parameter("max_suppliers", (T, I), "Most suppliers", "suppliers",
                  "The most suppliers per stocked item (or family) and period.", inf, Kind.WHOLE),
        Parameter("min_sources", (I,), "Fewest sources", "suppliers",
                  "So many suppliers each get at least one unit of the item (or family), over the horizon. "
                  "A row for all items skips those with too few offers.", kind=Kind.WHOLE),
        Parameter("max_sources", (I,), "Most sources", "suppliers",
                  "The most suppliers of the item (or family), over the horizon.", inf, Kind.WHOLE),
        Parameter("min_order_value", (T, S), "Minimum order values", THEIR_MONEY,
                  "A period's order from the supplier is worth 0, or at least this after discounts."),
        Parameter("min_order", (T, S, I), "Minimum orders", UNITS, "An order is 0, or at least this."),
        Parameter("pack_size", (T, S, I), "Pack sizes", UNITS, "An order is a multiple of this.", nan),
        Parameter("fixed_order", (T, S, I), "Locked orders", UNITS, "Locks an order. 0 bans it.", nan),
        _share("max_share", (S, I), "Share limits",
               "The supplier's largest share of an item's orders over the horizon. A row for all items "
               "skips those with one source.", 1.0),
        _share("rebate_rate", (S, L), "Rebates",
               "Share of all purchases from the supplier in a rebate_span, paid back at its end.", nan),
        Parameter("rebate_break", (S, L), "Rebate breaks", THEIR_MONEY,
                  "The spend in a rebate_span from which a level's rebate applies.", nan),
        Parameter("rebate_span", (S,), "Rebate spans", "periods",
                  "The spend starts again from 0 after so many periods. 0: as many as are listed.",
                  kind=Kind.WHOLE, high=10_000),
        Parameter("supplier_currency", (S,), "Suppliers' currencies", "currency name",
                  "Of the supplier's prices, minimum order values and rebate breaks. Blank: your own.",
                  nan, Kind.NAME, names=CURRENCY),
        Parameter("exchange_rate", (T, CURRENCY), "Exchange rates", "your money for 1 of the currency",
                  "An order is converted at its own period's rate, and a rebate when it is paid.", nan),
        Parameter("current_orders", (T, S, I), "Current orders", UNITS,
                  "What you would order without Lotwise. The plan is compared with it, and not bound by it.",
                  nan),
    ),
    "Deliveries": (
        Parameter("lead_time", (T, S, I), "Lead times", "periods",
                  "From order to arrival. An order may land past the horizon only under horizon_end = "
                  "carry on.",
                  kind=Kind.WHOLE, high=1000),
        Parameter("lead_time_days", (T, S, I), "Lead times in days", "days",
                  "Calendar days from the first day of the order's period, rounded as the setting "
                  "lead_time_rounding says. It needs dated periods.", nan, high=10_000),
        Parameter("open_orders", (T, I), "Open orders", UNITS,
                  "Already bought. Arrives in that period, at no cost to the plan."),
        _share("failure_rate", (T, S, I), "Delivery failure",
               "Share of an order that is not shipped when alpha is 0. Only what is shipped is paid for."),
        _share("defect_rate", (T, S, I), "Defect rates", "Share of a shipment that is rejected and lost."),
        _share("late_rate", (T, S, I), "Late rates", "Share of a shipment that arrives one period late."),
        Parameter("defect_penalty", (T, S, I), "Defect penalties", PER_UNIT,
                  "Cost of each rejected unit. A negative one is a credit from the supplier.", low=-inf),
        Parameter("late_penalty", (T, S, I), "Late penalties", PER_UNIT,
                  "Cost of each late unit. A negative one is a credit from the supplier.", low=-inf),
        Parameter("processing_cost", (T, I), "Processing costs", PER_UNIT,
                  "Per unit shipped, by the item (or family) that stocks it."),
        Parameter("unit_emissions", (T, S, I), "Emissions per unit", "units emitted", "Per unit shipped."),
    ),
    "Contracts": (
        Parameter("contract_minimum", (S, C), "Contract minimums", UNITS,
                  "The least that one order line must reach under the contract."),
        _share("contract_discount", (S, C), "Contract discounts",
               "Comes off the price. A negative one is a surcharge.", low=-1.0),
        Parameter("payment_delay", (S, C), "Payment delays", "periods",
                  "The purchase is paid this much later, even past the horizon.", kind=Kind.WHOLE, high=1000),
        _yes_no("needs_previous_order", (S, C), "Loyalty contracts",
                "Open only if at least one unit of the item was ordered from the supplier the period "
                "before."),
    ),
    "Transport": (
        Parameter("truck_cost", (T, S, TRUCK, L), "Truck costs", "money per truck",
                  "More trucks than needed may be hired to reach a cheaper level.", nan),
        Parameter("truck_break", (T, S, TRUCK, L), "Truck breaks", "trucks",
                  "The number of trucks of a type from which a level's cost applies.", nan),
        Parameter("truck_capacity", (T, S, TRUCK), "Truck capacity", "space per truck",
                  "What one truck carries. A unit takes 1 unless unit_volume says otherwise.", inf),
        Parameter("unit_volume", (I,), "Unit volumes", "space per unit",
                  "Space that one unit takes on trucks and in the warehouse.", 1.0),
        Parameter("truck_emissions", (T, S, TRUCK), "Emissions per truck", "units emitted",
                  "Per truck hired."),
    ),
    "Stock": (
        Parameter("family", (I,), "Material families", "item name",
                  "The material is received into its family's stock, and has no stock or demand of its own.",
                  nan, Kind.NAME, names=ITEM),
        Parameter("initial_stock", (I,), "Initial stock", UNITS, "At hand before the first period."),
        Parameter("holding_cost", (T, I, L), "Holding costs", "money per unit and period",
                  "Cost of each unit of stock.", nan),
        _share("holding_rate", (T, I), "Holding rates",
               "What a year in stock costs, as a share of the item's value. It needs dated periods.", nan),
        Parameter("unit_value", (I,), "Item values", PER_UNIT,
                  "For holding_rate. Left blank: the lowest first price, or else what its materials and "
                  "making cost.", nan),
        Parameter("holding_break", (T, I, L), "Holding breaks", UNITS,
                  "The stock from which a level's cost applies. Level 1 starts at 0.", nan),
        Parameter("storage_capacity", (T, I), "Storage capacity", UNITS,
                  "The most closing stock of an item.", inf),
        Parameter("warehouse_capacity", (T,), "Warehouse capacity", "space",
                  "The most closing stock, all items together.", inf),
        Parameter("safety_stock", (T, I), "Safety stock", UNITS, "The least closing stock."),
        Parameter("safety_cover", (T, I), "Safety cover", "periods",
                  "Safety stock in periods of coming demand, with what production needs. Fractions are "
                  "allowed. The larger of this and safety_stock holds.", high=1000),
        Parameter("safety_stock_penalty", (T, I), "Safety stock penalties", "money per unit and period",
                  "Given, it lets closing stock fall below the safety stock, at this cost.", nan),
        Parameter("shelf_life", (I,), "Shelf life", "periods",
                  "In how many periods a unit can be used, counting the one it arrives in. Such an item may "
                  "be written off at any time.", inf, Kind.WHOLE, low=1),
        Parameter("target_stock", (T, I), "Target stock", UNITS,
                  "The closing stock to stay close to. tracking_weight says how close.", nan),
        Parameter("tracking_weight", (T, I), "Tracking weight", "cost per unit squared",
                  "Missing the target costs weight x (closing stock - target) squared."),
    ),
    "Demand": (
        Parameter("demand", (T, I, B), "Demand", UNITS,
                  "Must be met in its period, unless it may be bought spot, lost or owed."),
        Parameter("spot_price", (T, I), "Spot prices", PER_UNIT,
                  "An unlimited other source, at hand at once and on no truck.", nan),
        Parameter("lost_sale_penalty", (T, I, B), "Lost-sale penalties", PER_UNIT,
                  "Given, even as 0, it lets demand go unmet. A lost unit earns nothing.", nan),
        Parameter("backorder_cost", (T, I), "Backorder costs", "money per unit and period",
                  "Given, it lets demand be owed at a period's end, except the last.", nan),
        Parameter("selling_price", (T, I, B, L), "Selling prices", PER_UNIT,
                  "The level follows the buyer's demand.", nan),
        Parameter("selling_break", (T, I, B, L), "Selling breaks", UNITS,
                  "The buyer's demand from which a level's price applies. Level 1 starts at 0.", nan),
    ),
    "Production": (
        Parameter("bill_of_materials", (MATERIAL, I), "Bill of materials", "units per unit started",
                  "Material used for each unit of the item, in the same period."),
        _yes_no("made", (I,), "Made here",
                "Whether the item can be made. Left blank: yes if it has a bill of materials.", nan),
        Parameter("production_cost", (T, I), "Production costs", PER_UNIT, "Per unit started."),
        _share("production_defect_rate", (T, I), "Production defect rates",
               "Share of the units started that is scrapped."),
        Parameter("production_capacity", (T, I), "Production capacity", UNITS,
                  "The most units started in a period.", inf),
        Parameter("machine_time", (M, I), "Machine times", "time per unit", "Per unit started."),
        Parameter("machine_capacity", (T, M), "Machine capacity", "time",
                  "Time at hand in a period, in the unit of machine_time.", inf),
        Parameter("setup_time", (M, I), "Setup times", "time", "Per period in which the item is made."),
        Parameter("setup_cost", (T, I), "Setup costs", MONEY, "Per period in which the item is made."),
    ),
    "Budgets": (
        Parameter("budget", (T,), "Budgets", MONEY,
                  "The most paid out in a period. Deferred purchases count when they fall due.", inf),
        Parameter("purchase_budget", (T,), "Purchase budgets", MONEY,
                  "The most paid for purchases alone, so without spot purchases.", inf),
    ),
    "Carried over": (
        Parameter("initial_backorders", (I,), "Owed at the start", UNITS,
                  "Demand that is still owed from before the first period. It earns nothing more."),
        Parameter("initial_stock_expiry", (T, I), "Expiry of the initial stock", UNITS,
                  "So much of it expires at this period's end. The rest has its whole shelf_life."),
        Parameter("previous_order", (S, I), "Last period's orders", UNITS,
                  "Ordered just before the first period. One unit or more opens a loyalty contract."),
        _yes_no("already_signed", (S,), "Contracts already signed", "The contract_cost is paid already."),
        Parameter("rebate_spend", (S,), "Spend toward rebates", THEIR_MONEY,
                  "Spent before the first period, in the span that is under way. It counts toward the "
                  "breaks, and earns the rebate too."),
        Parameter("rebate_periods_left", (S,), "Periods left of the rebate span", "periods",
                  "Counted from the first period. 0: a new span starts now.", kind=Kind.WHOLE, high=10_000),
        Parameter("payments_due", (T,), "Payments due", MONEY,
                  "For earlier purchases. They use up both budgets, and are no cost of this plan."),
    ),
    "Listed outcomes": (
        Parameter("scenario_demand", (SCENARIO, T, I, B), "Demand by scenario", UNITS,
                  "What demand turns out to be. Where blank, its expected value.", nan),
        _share("scenario_defect_rate", (SCENARIO, T, S, I), "Defect rates by scenario",
               "What the defect rate turns out to be. Where blank, its expected value.", nan),
        _share("scenario_late_rate", (SCENARIO, T, S, I), "Late rates by scenario",
               "What the late rate turns out to be. Where blank, its expected value.", nan),
        _share("scenario_probability", (SCENARIO,), "Scenario probabilities",
               "They add up to 100%. Without them, all scenarios are equally likely.", nan),
    ),
}
# fmt: on

PARAMETERS = {parameter.name: parameter for group in GROUPS.values() for parameter in group}

# What a scenario can set, with the table that does so.
LISTED = {name: f"scenario_{name}" for name in ("demand", "defect_rate", "late_rate")}

# They steer the search, a study or the sheets, and leave the best plan as it is.
RUN_SETTINGS = (
    "time_limit", "gap", "draws", "seed", "hedge_over", "risk_weight", "fill_rate_target",
    "description_columns", "change_threshold",
)  # fmt: skip

# These happen in a period, and so their dated lines add up. Unlike a price, they say nothing of the next one.
EVENTS = ("open_orders", "fixed_order", "current_orders", "payments_due", "initial_stock_expiry")
ADDITIVE = (*EVENTS, "demand", "scenario_demand", "initial_stock", "initial_backorders", "bill_of_materials")

BREAKS = {
    "unit_price": "price_break",
    "truck_cost": "truck_break",
    "holding_cost": "holding_break",
    "selling_price": "selling_break",
    "rebate_rate": "rebate_break",
}

_WEIGHT_HELP = {
    MEMBERSHIP: "How plausible each point is, from 0 to 1. The most plausible one has 1.",
    PROBABILITY: "The chance of each point. They add up to 1.",
}

# The twin tables that weigh the points of an uncertain parameter.
TWINS = {
    parameter.name + suffix: Parameter(
        parameter.name + suffix,
        parameter.keys,
        f"{parameter.title}: {suffix[1:]}",
        "0 to 1",
        help,
        nan,
        high=1.0,
    )
    for parameter in PARAMETERS.values()
    if parameter.can_be_uncertain
    for suffix, help in _WEIGHT_HELP.items()
}

VALUE_TABLES = PARAMETERS | TWINS
WHAT_IF, SWEEP_RANGE = "what_if", "sweep_range"  # only their own studies read these
TABLE_NAMES = ("settings", *LISTS, "offers", *VALUE_TABLES)

# Each line of the net cost, with its name on a sheet.
COST_LINES = {
    "purchases": "Purchases",
    "ordering": "Ordering",
    "contracts": "Contracts",
    "transport": "Transport",
    "late_penalties": "Late penalties",
    "defect_penalties": "Defect penalties",
    "spot_purchases": "Spot purchases",
    "holding": "Holding",
    "tracking": "Stock tracking",
    "safety_stock": "Below safety stock",
    "production": "Production",
    "setups": "Setups",
    "processing": "Processing",
    "lost_sales": "Lost sales",
    "backorders": "Backorders",
    "carbon": "Carbon",
    "rebates": "Rebates",
    "income": "Income",
}
EARNINGS = ("rebates", "income")
NOTIONAL_LINES = ("tracking", "safety_stock", "lost_sales", "backorders")  # they steer, but nobody is paid
PAID_LINES = tuple(line for line in COST_LINES if line not in EARNINGS + NOTIONAL_LINES)
BUDGETS = {"budget": PAID_LINES, "purchase_budget": ("purchases",)}  # with the lines that each limits
