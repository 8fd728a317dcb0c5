"""Write the workbook's model for another solver."""

from argparse import ArgumentParser

from lotwise.exporting import FORMATS, write_model
from lotwise_excel.commands.shared import flags
from lotwise_excel.commands.shared.door import Door
from lotwise_excel.commands.shared.job import Job, Options
from lotwise_excel.importing.records.refusal import refuse
from lotwise_excel.reading.saved_plan import AS_SET


def run(door: Door, plan_anyway: bool = False, horizon_end: str | None = None) -> None:
    out = door.place_for("model", ".mps")
    if out.suffix not in FORMATS:
        raise refuse(f"The name {out} must end in {' or '.join(FORMATS)}.")
    book = door.book("exporting the model")
    job = Job.on(book, Options.afresh(plan_anyway, horizon_end or AS_SET), will_write=False)
    is_exact = write_model(job.problem, out)
    if not is_exact:
        door.tell("Stock tracking is in it as lines under the parabola, so its cost can be too low.")
    door.tell(f"Wrote {out}")


def add_options(parser: ArgumentParser) -> None:
    flags.add_book(parser)
    flags.add_out(parser, "MODEL.mps|.lp", "default: a new MPS file beside the input")
    parser.add_argument("--plan-anyway", action="store_true", help="as for solve")
    flags.add_horizon_end(parser, "as for solve")
