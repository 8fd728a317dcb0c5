"""The headers that SAP, Business Central, Odoo and plain spreadsheets use, by the kind of file.

Each meaning lists its words, the strongest first. The bar stands for Lotwise's own name and the usual words
of `lotwise.inputs.headers`. A word with a star tells the kind of file. `tests/extracts/README.md` says where
the layouts were confirmed.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from lotwise.inputs.headers import (
    BIN,
    BUYING_UNIT,
    DATE,
    DESCRIPTION,
    NAME,
    ORDER,
    SUPPLIER_CODE,
    UNIT,
    VALID_FROM,
    VALID_TO,
)
from lotwise.problem.catalogue import BUYER, CURRENCY, ITEM, LEVEL, MATERIAL, PERIOD, SUPPLIER
from lotwise_excel.importing.vocabulary.meanings import (
    ACTIVE,
    BILL_NUMBER,
    COVER_DAYS,
    DELETED,
    DEPTH,
    DISCOUNT,
    DIVISOR,
    INVERSE_RATE,
    LEAD_WEEKS,
    OTHER_CODE,
    OWN_CURRENCY,
    PRICED_IN,
    RECEIVED,
    SCRAP,
    STATUS,
)


@dataclass(frozen=True, eq=False)
class Kind:
    """One kind of extract. `main` is the parameter that it is about, if there is one.

    `signs` are further headers that tell it, `names` are words in such files' names, and `points` count
    toward it for each meaning that a file has. The headers in `foreign` do not mean what they do in Lotwise.
    """

    name: str
    main: str | None
    required: tuple[str, ...]
    words: Mapping[str, str]
    signs: str = ""
    names: str = ""
    points: Mapping[str, float] = field(default_factory=dict)
    foreign: str = ""


_ITEM = (
    "matnr, material, material number, internal reference, default code, product variant, product id, "
    "product template, product tmpl id | stock code, item name, product name, mpn, manufacturer part number, "
    "artikel, artikelnummer, artikel nr, materialnummer"
)
_SUPPLIER = (
    "lifnr, buy from vendor no, vendor/supplying plant, supplier/supplying plant, assign to no | "
    "business entity id, partner id, partner, seller, source no, name of vendor, name of supplier, "
    "buy from vendor name, lieferant, kreditor, lieferantennummer, fournisseur, proveedor"
)
_NAME = "name1, name of vendor, name of supplier, buy from vendor name, vendor name, supplier name"
_DESCRIPTION = (
    "maktx, material description, short text, txz01, object description | product description, "
    "part description, part name, materialkurztext, kurztext, bezeichnung"
)
_BASE_UNIT = "lmein, base unit of measure, base uom, bun, stockkeeping unit, basismengeneinheit"
_ANY_UNIT = (
    "meins, order unit, oun, sales unit, component unit, unit of measure code, unit measure code, "
    "product unit of measure, product uom, product uom id, uom id, unit of measure, uom, unit, un, einheit"
)
_QUANTITY = "quantity, qty, units, menge, anzahl"
_DELIVERY_DATE = (
    "*eindt, *expected receipt date, *expected arrival, *date planned, *planned receipt date, "
    "*promised receipt date, *confirmed delivery date, *promised date, *receipt date, *eta, *arrival date, "
    "*delivery date, *deliv date, *item delivery date, *due date, *due, *expected date, *scheduled date, "
    "*requested receipt date, *lieferdatum, *liefertermin | datum"
)
_CURRENCY = "konwa, waers, order currency | currency code, currency id, crcy, curr, ccy, währung"
_SHARED = {
    STATUS: "status, state, type, document type, product type, detailed type, line type, order status, "
    "price type, assign to type, source type",
    DELETED: "loekz, lvorm, loevm, loevm ko, loevr, elikz, deletion indicator, deletion flag, deleted, "
    "delivery completed, reason for rejection, rejection reason, abgru, löschkennzeichen",
}
_TERMS = {
    "lead_time_days": "aplfz, plifz, planned deliv time, planned delivery time, pl deliv time, pdt, "
    "lead time calculation, delivery lead time, vendor lead time, delay, average lead time | delivery time, "
    "lead time d, lt days, planlieferzeit, lieferzeit",
    LEAD_WEEKS: "lead time weeks, lead time in weeks, lead weeks, lead time wks, lt weeks",
    "min_order": "minbm, bstmi, minimum lot size | min order, minimum purchase quantity, mindestmenge, "
    "mindestbestellmenge",
    "pack_size": "bstrf, rounding value, rounding val | multiple, order increment, spq, standard pack, "
    "rundungswert",
    "supplier_capacity": "| max order qty, maximum order qty, maximum order quantity, max order quantity",
}
_ON_HAND = (
    "*labst, *unrestricted, *unrestricted use, *unrestricted stock, *inventory quantity auto apply, "
    "*quantity on hand, *on hand quantity, *on hand qty, *qty available | *stock qty, *stock quantity, "
    "*in stock, *current stock, *stock level, *frei verwendbar, *bestand, *lagerbestand"
)
_SAFETY_STOCK = "eisbe | sicherheitsbestand"
# A plain "days of cover" mostly says how long today's stock will last, and is no target.
_COVER_DAYS = (
    "safety cover days, safety stock days, safety stock in days, days of safety stock, safety days of cover, "
    "minimum days of cover, min days of cover, target days of cover"
)
_ABOUT_THE_ITEM = {DESCRIPTION: _DESCRIPTION, "safety_stock": _SAFETY_STOCK, COVER_DAYS: _COVER_DAYS}
_IN_BOXES = "umrez, numerator, qty per unit of measure | conversion factor, units per pack"

PRICE_LIST = Kind(
    "price list",
    "unit_price",
    (ITEM, "unit_price"),
    {
        ITEM: f"{_ITEM}, product no, asset no",
        SUPPLIER: _SUPPLIER,
        "unit_price": "*scale price, *kbetr, *condition amount, direct unit cost, netpr, net price, "
        "*standard price | net order price, cost price, buy price, price each, cost, rate, amount, "
        "nettopreis, preis, einkaufspreis, prix, precio",
        "price_break": "*scale quantity, *scale qty, *kstbm, *minimum quantity, *min qty, *min quantity, "
        f"*minimal quantity | *staffelmenge, *quantity break, *qty break, *tier quantity, {_QUANTITY}",
        "price_per": "kpein, peinh, pricing unit | price unit qty, price quantity, preiseinheit",
        "buying_unit_size": _IN_BOXES,
        DIVISOR: "umren, denominator",
        PRICED_IN: "bprme, order price unit, opun, bestellpreisme",
        DISCOUNT: "line discount %, discount %, discount, rabatt",
        CURRENCY: _CURRENCY,
        VALID_FROM: "*datab, *date start, *starting date, *valid from | validity start, gültig ab",
        VALID_TO: "*datbi, *date end, *ending date, *valid to | validity end, expiry date, expires, "
        "gültig bis",
        SUPPLIER_CODE: "*idnlf, *vendor product code, *vendor material number, *supplier material number, "
        "*vendor item no, *vendor mat no | product code, reference no",
        NAME: _NAME,
        UNIT: _BASE_UNIT,
        BUYING_UNIT: f"| {_ANY_UNIT}, bestellmengeneinheit",
        "blocked": "|",
        ACTIVE: "active, active flag, is active",
        "initial_stock": "|",
        PERIOD: "|",
        LEVEL: "|",
        **_TERMS,
        **_ABOUT_THE_ITEM,
        **_SHARED,
    },
    signs="infnr, purchasing info rec, info record, price list code, last receipt cost",
    names="price, prices, pricelist, offer, offers, catalog, catalogue, supplierinfo, quotes",
    points={SUPPLIER: 1, "unit_price": 1},
)
OPEN_ORDERS = Kind(
    "open orders",
    "open_orders",
    (ITEM, "open_orders"),
    {
        ITEM: f"{_ITEM}, no",
        SUPPLIER: _SUPPLIER,
        "open_orders": "outstanding qty base, *still to be delivered qty, *still to be delivered, "
        "outstanding quantity, outstanding qty, open quantity, open qty, qty open, remaining quantity, "
        "remaining qty, *noch zu liefern menge, offene menge | *on order, quantity base, order quantity, "
        f"order qty, ordered quantity, ordered qty, qty ordered, *product qty, *bestellmenge, {_QUANTITY}",
        RECEIVED: "*wemng, *received qty, *qty received, *quantity received, *received quantity, *received, "
        "quantity delivered, delivered",
        DATE: _DELIVERY_DATE,
        PERIOD: "|",
        ORDER: "*ebeln, *purchasing document, *purchase order id, *purchase order, *purchase order no, "
        "*purchase order number, *po, *po no, *po number, document no, order reference | *einkaufsbeleg, "
        "name",
        "buying_unit_size": _IN_BOXES,
        DIVISOR: "umren, denominator",
        BUYING_UNIT: _ANY_UNIT,
        NAME: _NAME,
        DESCRIPTION: _DESCRIPTION,
        **_SHARED,
    },
    signs="buy from vendor no, order deadline, purchasing doc type",
    names="open, po, pos, purchase, purchases, inbound, incoming, me2m, me2l, me2n",
    points={SUPPLIER: 2, ORDER: 1},
    foreign="order date, po date, date ordered, bestelldatum",
)
DEMAND = Kind(
    "demand",
    "demand",
    (ITEM, "demand"),
    {
        ITEM: f"{_ITEM}, no",
        "demand": "*forecast quantity base, *forecast quantity, *forecast qty, *plnmg, *planned quantity, "
        "*planned qty, outstanding qty base, outstanding quantity, open quantity, open qty | *demand qty, "
        "*demand quantity, *requirement, *requirements, *required qty, *required quantity, *bedarf, "
        "*order quantity item, *kwmeng, *product uom qty, quantity base, order quantity, order qty, "
        f"{_QUANTITY}",
        RECEIVED: "*qty delivered, *delivery quantity, delivered quantity, delivered qty, "
        "quantity delivered, delivered, *quantity shipped, *shipped qty",
        DATE: "*pdatu, *forecast date, *shipment date, *planned shipment date, *material availability date, "
        "*goods issue date, *commitment date, *requirements date, *requirement date, *reqmts date, "
        "*need date, *required date, *delivery date, *due date, *due, *expected date, "
        "*requested delivery date, *ship date, *edatu | week starting, week start, week commencing, "
        "bedarfstermin, datum",
        PERIOD: "| monat, woche",
        BUYER: "*sell to customer no, *sold to party, *kunnr | *customer no, *customer name, *kunde",
        ORDER: "*sales document, *vbeln, *sales order, *so, document no, order reference |",
        ACTIVE: "vervs, active",
        "buying_unit_size": _IN_BOXES,
        BUYING_UNIT: _ANY_UNIT,
        BIN: "| location code, plant, werks",
        **_ABOUT_THE_ITEM,
        **_SHARED,
    },
    signs="demand forecast name, production forecast name, sales document type, salesperson, versb",
    names="demand, forecast, forecasts, sales, sale, requirements, md63, md73, va05",
    points={BUYER: 2, ORDER: 1},
)
STOCK = Kind(
    "stock",
    "initial_stock",
    (ITEM, "initial_stock"),
    {
        ITEM: _ITEM,
        "initial_stock": f"{_ON_HAND}, remaining quantity, quantity base, {_QUANTITY}, *available quantity",
        BIN: "*lgort, *sloc, *storage location, *bin, *bin code, *storage bin, *shelf, location id, "
        "*lot/serial number, *lot id, *lot no | location code, plant, plnt, werks, site, lagerort, charge",
        "buying_unit_size": _IN_BOXES,
        UNIT: f"{_BASE_UNIT}, meins",
        BUYING_UNIT: _ANY_UNIT,
        **_ABOUT_THE_ITEM,
        **_SHARED,
    },
    signs="reserved quantity, value unrestricted, entry type, entry no, posting date",
    names="stock, inventory, quant, quants, onhand, hand, bins, mb52",
    points={BIN: 0.5},
    foreign="blocked",
)
BILL = Kind(
    "bill of materials",
    "bill_of_materials",
    (MATERIAL, "bill_of_materials"),
    {
        MATERIAL: "*idnrk, *component, *component number, *component no, *component id, *component code, "
        "*component item, *bom component, *child, *child item, *child part, *komponente, "
        "bom line ids product id, part number, part no, part, no | item no, item, sku",
        ITEM: "*production bom no, *parent item no, *parent, *parent item, *parent part, *parent sku, "
        "*parent material, *assembly, *product assembly id, *header material, *finished good, "
        "*finished product, *baugruppe, matnr, product variant, product id, product tmpl id, "
        "product template, product, material, material number |",
        "bill_of_materials": "*bom lines quantity, *bom line ids product qty, *components quantity, "
        "*quantity per, *qty per, *per assembly qty, *qty per assembly, *quantity per assembly, "
        "*comp qty cun, "
        f"*component quantity, *component qty, *qty per unit, *usage | {_QUANTITY}",
        DIVISOR: "bmeng, base quantity, base qty, batch size, quantity, product qty",
        SCRAP: "scrap %, ausch, component scrap, component scrap %",
        DEPTH: "*explosion level, level, bom level, lvl, stufe",
        VALID_FROM: "datuv | date start",
        VALID_TO: "datub | date end",
        DESCRIPTION: _DESCRIPTION,
        BUYING_UNIT: f"bom lines product unit of measure, bom line ids product uom id, {_ANY_UNIT}",
        **_SHARED,
    },
    signs="bom type, routing link code",
    names="bom, boms, bill, bills, recipe, recipes, cs11, cs12",
)
ITEMS = Kind(
    "items",
    None,
    (ITEM,),
    {
        ITEM: f"{_ITEM}, no, code, name",
        DESCRIPTION: f"{_DESCRIPTION}, name, display name",
        UNIT: f"{_BASE_UNIT} | meins, unit measure code, uom id, einheit",
        "unit_price": "*last direct cost, purchase price, direct unit cost, vendors price, seller ids price",
        SUPPLIER: "vendors vendor, seller ids partner id | preferred vendor, preferred supplier, "
        "main supplier",
        "unit_value": "*standard price, *moving price, *moving average price, stprs, verpr | unit cost, "
        "cost, average cost, price",
        DIVISOR: "price unit, peinh",
        "initial_stock": _ON_HAND.replace("*", ""),
        "safety_stock": "*eisbe, *safety stock, *safety stock level, *safety stock quantity | "
        "sicherheitsbestand",
        COVER_DAYS: _COVER_DAYS,
        "made": "*make flag |",
        "blocked": "purchasing blocked |",
        BILL_NUMBER: "*production bom no",
        OTHER_CODE: "id, external id",
        **_TERMS,
        **_SHARED,
    },
    signs="material type, mtart, mrp type, dismm, procurement type, price control, valuation class, "
    "abc indicator, costing method, replenishment system, substitutes exist, assembly bom, cost is adjusted, "
    "routing no, item category code, reorder point, list price, sales price, product category, "
    "forecasted quantity, product type, detailed type, purchase ok, finished goods flag, maktx",
    names="item, items, product, products, material, materials, part, parts, article, articles, master, mm60",
    points={DESCRIPTION: 0.4},
    foreign="unit price, open orders, demand",
)
REORDERING_RULES = Kind(
    "reordering rules",
    None,
    (ITEM, "safety_stock"),
    {
        ITEM: _ITEM,
        "safety_stock": "min quantity, product min qty, min",
        "pack_size": "multiple quantity, qty multiple",
    },
    signs="max quantity, product max qty, trigger, route, to order",
    names="orderpoint, reordering, replenishment",
    foreign="on hand",
)
SUPPLIERS = Kind(
    "suppliers",
    None,
    (SUPPLIER,),
    {
        SUPPLIER: f"{_SUPPLIER}, no, code, name, display name, complete name, company",
        NAME: f"{_NAME} | display name, company name",
        CURRENCY: _CURRENCY,
        "blocked": "sperm, purchasing block |",
        ACTIVE: "active, active flag, is active",
        OTHER_CODE: "id, external id, account number",
        "lead_time_days": _TERMS["lead_time_days"],
        LEAD_WEEKS: _TERMS[LEAD_WEEKS],
        DELETED: _SHARED[DELETED],
    },
    signs="phone, phone no, email, contact, city, country, country id, postal code, land1, ort01, "
    "balance lcy, payments lcy, credit rating, preferred vendor status, supplier rank, terms of payment, "
    "payment terms code",
    names="vendor, vendors, supplier, suppliers, partner, contact, contacts, mkvz",
    points={NAME: 0.4},
)
RATES = Kind(
    "exchange rates",
    "exchange_rate",
    (CURRENCY, "exchange_rate"),
    {
        CURRENCY: "*fcurr, *from currency | currency code, code, name, from",
        "exchange_rate": "*relational exch rate amount, *ukurs, *inverse rate, *inverse company rate | "
        "*exch rate, *fx rate, rate, kurs",
        INVERSE_RATE: "*current rate, *company rate",
        DIVISOR: "exchange rate amount, ffact, ratio from",
        OWN_CURRENCY: "tcurr, to currency, to",
        VALID_FROM: "| date",
        PERIOD: "|",
    },
    names="rate, rates, currency, currencies, fx, exchange",
    points={CURRENCY: 0.5},
)
KINDS = (PRICE_LIST, OPEN_ORDERS, DEMAND, STOCK, BILL, REORDERING_RULES, RATES, ITEMS, SUPPLIERS)

# Words in the names of files that hold the past, and so are no input to a plan.
HISTORY = "closed, history, historic, historical, posted, archive, archived"
# Columns with these words in their headers hold dates that say nothing of when a row holds.
BOOKKEEPING = (
    "modified, changed, created, updated, last, document, posting, count, counted, inventory, incoming, "
    "expiry, expiration, sell, discontinued, erdat, ersda, laeda, aedat, bedat, prdat, slfdt, deadline"
)
# In a column that means Status, these leave the row out.
DEAD_STATES = (
    "cancel, cancelled, canceled, closed, complete, completed, received, fully received, delivered, "
    "rejected, deleted, void, draft, rfq, rfq sent, sent, to approve, quote, quotation, quotation sent, "
    "blanket order, return order, credit memo, g/l account, resource, fixed asset, charge item, comment, "
    "service, non inventory, item discount group, customer, all customers, customer price group, storniert"
)
# Odoo books receipts, deliveries and scrap against these locations, which hold none of our stock.
NOT_OUR_LOCATIONS = ("virtual locations", "partners/", "partner locations")
