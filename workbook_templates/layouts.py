"""How each template arranges the data in data/, and which of its values are not the paper's."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from lotwise.problem.catalogue import BUYER, CONTRACT, ITEM, LEVEL, MACHINE, PERIOD, POINT, SUPPLIER

MADE_UP = "Made up: the paper's own values are in a supplement that we do not have."


@dataclass(frozen=True)
class Table:
    """`spread` keys go over the columns. `assumed` is the note for the values that `where` picks."""

    name: str
    spread: tuple[str, ...] = ()
    assumed: str = ""
    where: Callable[[Mapping[str, object]], bool] = lambda keys: True
    more_keys: tuple[str, ...] = ()  # shown as a column that reads "all"
    source: str = ""


@dataclass(frozen=True)
class Template:
    name: str
    title: str
    about: str
    source: str
    sheets: Mapping[str, tuple[Table, ...]]
    what_if: tuple[tuple[object, ...], ...]  # made-up examples, under WHAT_IF_COLUMNS
    study: tuple[str, ...] = ()  # the command for the study that the paper has


def _timed(name: str, *spread: str) -> Table:
    """A table with a Period column, even if it is the same in every period."""
    return Table(name, spread, more_keys=(PERIOD,))


def _fourth_column(name: str, members: tuple[str, ...], *spread: str) -> Table:
    note = (
        f"Assumed: our copy of the paper lacks the column for {' and '.join(members)}. It repeats the third."
    )
    return Table(name, spread, note, lambda keys: any(member in keys.values() for member in members))


def _usual_cases(dearer: str, absent: str, periods: str) -> tuple[tuple[object, ...], ...]:
    return (
        (f"{dearer} price +8%", "unit_price", None, dearer, None, None, 0.08),
        (f"{absent} out in periods {periods}", "supplier_capacity", periods, absent, None, 0, None),
        ("Demand +20%", "demand", None, None, None, None, 0.2),
    )


TEMPLATES = (
    Template(
        "discounts_and_uncertainty",
        "Discounts and uncertainty",
        "Buy three products from five suppliers over six periods. Prices, trucks and holding have discount "
        "levels. Demand is fuzzy, and the defect and late rates are random.",
        "Sutrisno et al. (2023), Integrated Supplier Selection and Inventory Management Problems Considering "
        "Discounts and Uncertainty: A Fuzzy-Probabilistic Approach.",
        {
            "Prices": (
                Table("unit_price", (ITEM, LEVEL)),
                Table("price_break", (LEVEL,)),
                Table("spot_price", (ITEM,)),
            ),
            "Supply": (
                Table("supplier_capacity", (ITEM,)),
                Table("order_cost", (SUPPLIER,)),
                Table("contract_cost", (SUPPLIER,)),
                Table("defect_rate", more_keys=(PERIOD, SUPPLIER)),
                Table("late_rate", more_keys=(PERIOD, SUPPLIER)),
                Table("defect_penalty", (ITEM,), "Assumed: Table A.4 is unclear. We read this row by item."),
                Table(
                    "late_penalty",
                    (SUPPLIER,),
                    "Assumed: Table A.4 is unclear. We read this row by supplier.",
                ),
            ),
            "Freight": (
                Table(
                    "truck_cost",
                    (LEVEL,),
                    "Assumed: S5's DL2 cost in periods 1-4 is garbled in our copy of the paper.",
                    lambda keys: (keys[PERIOD], keys[SUPPLIER], keys[LEVEL]) == ("1-4", "S5", 2),
                ),
                Table("truck_break", (LEVEL,)),
                Table("truck_capacity", (), "Assumed: the paper gives no truck size.", more_keys=(SUPPLIER,)),
            ),
            "Storage": (
                Table("holding_cost", (LEVEL,)),
                Table("holding_break", (LEVEL,)),
                Table(
                    "storage_capacity", (), "Assumed: the paper gives no storage limit.", more_keys=(ITEM,)
                ),
            ),
            "Forecast": (
                Table("demand", (POINT,), more_keys=(PERIOD, ITEM)),
                Table("demand_membership", (POINT,), more_keys=(PERIOD, ITEM)),
            ),
            "Outcomes": (
                Table("scenario_demand", (ITEM,), "Made up: the paper shows its own only in Figure 5."),
                Table("scenario_defect_rate", (ITEM,), source="The paper's Table A.8, as printed."),
                Table(
                    "scenario_late_rate",
                    (ITEM,),
                    source="The paper's Table A.9, as printed. Against its text, A.8 and A.9 look swapped.",
                ),
            ),
        },
        _usual_cases("S1", "S4", "3-4"),
        ("replay",),
    ),
    Template(
        "fuzzy_stock_tracking",
        "Fuzzy stock tracking",
        "Buy three products from four suppliers over eight periods, and keep the stock close to a target. "
        "Prices, order costs and demand are fuzzy.",
        "Sutrisno, Widowati and Tjahjana, Fuzzy Expected Value Based Model to Solve Integrated Supplier "
        "Selection and Inventory Control Problem in Fuzzy Environment.",
        {
            "Prices": (
                Table("unit_price", (POINT,)),
                Table("unit_price_membership", (POINT,)),
                _timed("order_cost", POINT),
                _timed("order_cost_membership", POINT),
            ),
            "Supply": (
                _timed("supplier_capacity", ITEM),
                _timed("defect_rate", ITEM),
                _timed("late_rate", ITEM),
                _timed("defect_penalty", ITEM),
                _timed("late_penalty", ITEM),
                Table("budget"),
            ),
            "Storage": (
                Table(
                    "target_stock",
                    (ITEM,),
                    "Assumed: the paper shows its targets only in a figure.",
                    more_keys=(PERIOD,),
                ),
                Table(
                    "tracking_weight", (), "Assumed: the paper does not give its weight.", more_keys=(ITEM,)
                ),
                _timed("holding_cost", ITEM),
                _timed("storage_capacity", ITEM),
            ),
            "Forecast": (_timed("demand", POINT), _timed("demand_membership", POINT)),
        },
        _usual_cases("S2", "S1", "3-4"),
    ),
    Template(
        "production_planning",
        "Production planning",
        "Buy four raw materials from four suppliers, make four products on two machines, and sell them to "
        "five buyers over five periods. Prices, trucks, holding and selling have discount levels.",
        "Widowati, Sutrisno and Utomo (2023), The Joint Decision-Making Support through Piecewise Objective "
        "Optimization Model for Integrated Supplier Selection, Inventory Management, and Production Planning "
        "Involving Discounts.",
        {
            "Prices": (_timed("unit_price", ITEM), Table("price_break", (LEVEL,))),
            "Supply": (
                _timed("supplier_capacity", SUPPLIER),
                _fourth_column("contract_cost", ("S4",), SUPPLIER),
                _fourth_column("defect_rate", ("R4",), ITEM),
                _fourth_column("late_rate", ("R4",), ITEM),
                _fourth_column("defect_penalty", ("R4",), ITEM),
                _fourth_column("late_penalty", ("R4",), ITEM),
            ),
            "Freight": (
                _timed("truck_cost", LEVEL),
                Table(
                    "truck_break",
                    (LEVEL,),
                    "Assumed: the paper leaves two trucks in no level. Here they are in DL1.",
                    lambda keys: keys[LEVEL] == 2,
                ),
                Table("truck_capacity", (), "Assumed: the paper gives no truck size.", more_keys=(SUPPLIER,)),
            ),
            "Storage": (
                _timed("holding_cost", LEVEL),
                Table("holding_break", (LEVEL,)),
                _fourth_column("storage_capacity", ("R4", "P4"), ITEM),
            ),
            "Factory": (
                Table("bill_of_materials", (ITEM,), "Made up: the paper prints no bill of materials."),
                _fourth_column("production_cost", ("P4",), ITEM),
                _fourth_column("production_defect_rate", ("P4",), ITEM),
                Table("machine_time", (ITEM,)),
                _timed("machine_capacity", MACHINE),
            ),
            "Market": (
                Table("demand", (BUYER,)),
                _timed("selling_price", LEVEL),
                Table("selling_break", (LEVEL,)),
            ),
        },
        _usual_cases("S2", "S1", "3-4"),
    ),
    Template(
        "contracts_and_shortage",
        "Contracts and shortage",
        "Buy 32 materials in ten families from eight suppliers who may ship less than is ordered. "
        "Each family has one supplier a period, and each order line one of three contracts. "
        "The aim is the highest NPV.",
        "Cunico and Vecchietti (2015), Fuzzy Programming Model for Procurement Management "
        "under Delivery Shortage.",
        {
            "Prices": (Table("unit_price", (SUPPLIER,), MADE_UP), Table("processing_cost", (ITEM,), MADE_UP)),
            "Supply": (
                Table("failure_rate", (SUPPLIER,)),
                _timed("max_suppliers", ITEM),
                Table("supplier_capacity", (SUPPLIER,), MADE_UP),
            ),
            "Deals": (
                Table("contract_minimum", (CONTRACT,), MADE_UP),
                Table("contract_discount", (CONTRACT,), MADE_UP),
                Table("payment_delay"),
                Table("needs_previous_order"),
            ),
            "Storage": (
                Table("initial_stock", (ITEM,), MADE_UP),
                _timed("holding_cost", ITEM),
                _timed("warehouse_capacity"),
                Table("family"),
            ),
            "Market": (
                Table("demand", (ITEM,), MADE_UP),
                Table("selling_price", (ITEM,), MADE_UP, more_keys=(PERIOD,)),
                Table("lost_sale_penalty", (ITEM,), MADE_UP, more_keys=(PERIOD,)),
            ),
        },
        _usual_cases("S2", "S1", "2-3"),
        ("sweep", "--gap", "0", "--time-limit", "300"),
    ),
)
