"""What became of each file, each column and each row, in words."""

from lotwise.inputs.headers import word
from lotwise.problem.naming import amount_text, listing
from lotwise_excel.importing.records.file_table import REPEATS, Extract
from lotwise_excel.importing.vocabulary.meanings import NOT_USED


def account_of(extract: Extract) -> list[str]:
    """A line about the file, and indented lines about what was read, taken for granted and left out."""
    if extract.kind is None:
        return [
            f"{extract.name}: left out, because {extract.unused_because or 'it is not known what it holds'}."
        ]
    total = sum(
        value for line in extract.lines if isinstance(value := line.values.get(extract.quantity or ""), float)
    )
    dropped = sum(left.total for left in extract.left_out.values())
    used = len({where.top for line in extract.lines if (where := line.where(extract.main or ""))})
    used -= extract.left_out[REPEATS].count if REPEATS in extract.left_out else 0
    count = len({row.row for row in extract.rows})
    head = f"{extract.name}: {extract.kind.name}. {count:,} row{'s' * (count != 1)} in, {used:,} used."
    if extract.quantity:
        head += f" Quantity in {amount_text(total + dropped)}, used {amount_text(total)}."
    meanings = [
        (title, extract.meaning(n)) for n, title in enumerate(extract.titles) if n not in extract.across
    ]
    read = [
        f"{title} as {meaning}"
        for title, meaning in meanings
        if meaning != NOT_USED and word(title) != word(meaning)
    ]
    unused = [
        title
        for title, meaning in meanings
        if meaning == NOT_USED and extract.distinct[extract.titles.index(title)]
    ]
    lines = [f"Read the columns {', '.join(read)}."] * bool(read)
    lines += [f"Read {len(extract.across):,} columns across as {extract.main}."] * bool(extract.across)
    lines += [f"Left out the columns {', '.join(unused)}."] * bool(unused)
    if not count:
        lines.append("Warning: the file has a header and no rows. If its export failed, export it again.")
    for reason, left in extract.left_out.items():
        amount = f", with a quantity of {amount_text(left.total)}," * bool(left.total)
        names = f": {listing(list(left.names), 4)}" * bool(left.names)
        first = f" The first is at {left.first.address}." if left.first else ""
        lines.append(
            f"Left out {left.count:,} row{'s' * (left.count > 1)}{amount} because {reason}{names}.{first}"
        )
    return [head, *(f"  {line}" for line in (*lines, *extract.notes))]
