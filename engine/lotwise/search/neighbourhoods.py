"""The neighbourhoods of fix and optimise: which variables to free together.

Each variable is tagged with its period, supplier and item. A neighbourhood picks purchasing and production
variables, the choices, by those tags. It then frees all that follows from them, such as stock and trucks.
"""

import numpy as np
import pyomo.environ as pyo

from lotwise.model.build import Model
from lotwise.problem.levels import Array
from lotwise.search.matrix import Matrix

ANY = -1
KINDS = ("items", "periods", "a supplier's items", "suppliers")
# What the leading indices of each block's variables are: period, offer, supplier and item.
_INDICES = {"purchasing": "to", "transport": "ts", "contracts": "s", "sourcing": "is"}
_SUPPLIER_INDICES = {"supplies": "tsi", "ordering": "ts", "signed": "s"}
_QUANTITIES = ("order", "packs", "started", "spot", "closing")
_CHOICES = ("purchasing", "production")  # an item's other variables follow from these


class Neighbourhoods:
    """`is_quantity` and `is_of_product` are masks by variable, and `choices` is the number of choices."""

    def __init__(self, model: Model, matrix: Matrix) -> None:
        problem = model.problem
        self._periods, self._suppliers, self._items = map(
            len, (problem.periods, problem.suppliers, problem.items)
        )
        self._recipe = np.array([line[:2] for line in problem.recipe], int).reshape(-1, 2)
        self._offers = problem.offers.supplier, problem.stocked_as[problem.offers.item]
        tags = {key: np.full(len(matrix.columns), ANY) for key in "tosi"}
        self._is_choice = np.zeros(len(matrix.columns), bool)
        self.is_quantity = self._is_choice.copy()
        for variable in model.pyomo.component_objects(pyo.Var):
            block = variable.parent_block().name
            keys = (
                _SUPPLIER_INDICES[variable.local_name] if block == "suppliers" else _INDICES.get(block, "ti")
            )
            columns = [matrix.column(decision) for decision in variable.values()]
            indices = np.array(list(variable.keys())).reshape(len(columns), -1)
            for key, values in zip(keys, indices.T, strict=False):
                tags[key][columns] = values
            self._is_choice[columns] = block in _CHOICES
            self.is_quantity[columns] = variable.local_name in _QUANTITIES
        self._period, self._supplier, self._item, offer = (tags[key] for key in "tsio")
        self._supplier[offer != ANY], self._item[offer != ANY] = (
            a[offer[offer != ANY]] for a in self._offers
        )
        self.is_of_product = problem.is_made[self._item] & (self._item != ANY)
        self.choices = int(self._is_choice.sum())

    def pick(self, kind: str, size: float, point: Array, random: np.random.Generator) -> Array:
        """A mask by variable: about `size` choices of this kind, with the variables that they affect."""
        share, may = min(size / max(self.choices, 1), 1.0), self._is_choice.copy()
        if kind in ("periods", "a supplier's items") or share * len(np.unique(self._item[may])) < 1:
            length = min(max(round(share * self._periods), int(random.integers(2, 5))), self._periods)
            first = np.clip(random.integers(-1, self._periods - length + 2), 0, self._periods - length)
            may &= (self._period >= first) & (self._period < first + length)
        priority = random.random(self._items)
        if self._suppliers and kind == "suppliers":
            count = max(round(share * self._suppliers), int(random.integers(2, 4)))
            may &= np.isin(
                self._supplier, [ANY, *self._rivals(self._supplier_in_use(may, point, random), count, random)]
            )
        elif self._suppliers and kind == "a supplier's items":
            own = may & (self._supplier == self._supplier_in_use(may, point, random))
            priority[self._item[own]] += 1
            priority[self._item[own & (point > 1e-6)]] += 1
        for _ in range(2):  # products and their materials tend to go together
            for source, target in (self._recipe.T, self._recipe.T[::-1]):
                np.maximum.at(priority, target, priority[source] - 0.1 * random.random(len(source)))
        order = np.argsort(-priority)
        counts = np.bincount(self._item[may], minlength=self._items)[order].cumsum()
        items = order[: np.searchsorted(counts, size) + 1]
        return self._with_consequences(may & np.isin(self._item, items))

    def _supplier_in_use(self, may: Array, point: Array, random: np.random.Generator) -> int:
        """A random supplier, most often one that the point uses in the variables that `may` move."""
        used = np.unique(self._supplier[may & (self._supplier != ANY) & (point > 1e-6)])
        return int(
            random.choice(used) if len(used) and random.random() < 0.8 else random.integers(self._suppliers)
        )

    def _rivals(self, supplier: int, count: int, random: np.random.Generator) -> Array:
        """So many suppliers: this one, and others that tend to offer the same items."""
        suppliers, items = self._offers
        overlap = np.bincount(suppliers, np.isin(items, items[suppliers == supplier]), self._suppliers)
        score = overlap * random.random(self._suppliers)
        score[supplier] = np.inf
        return np.argsort(-score)[:count]

    def _with_consequences(self, chosen: Array) -> Array:
        """A mask by variable: the chosen ones, and all but the choices of their items and order slots."""
        items = np.zeros(self._items + 1, bool)  # the last entries stand for ANY
        order_slots = np.zeros((self._periods + 1, self._suppliers + 1), bool)
        items[self._item[chosen]] = items[ANY] = order_slots[self._period[chosen], self._supplier[chosen]] = (
            True
        )
        items[self._recipe[items[self._recipe[:, 1]], 0]] = True
        order_slots[ANY], order_slots[:, ANY] = order_slots.any(axis=0), True
        return chosen | (~self._is_choice & items[self._item] & order_slots[self._period, self._supplier])
