"""What every ribbon button starts: `python -m lotwise_excel.solve_live RUN_FOLDER`.

Installed add-ins know this module by name. It imports the rest late, so that a broken install is reported.
"""

import sys
import traceback
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path


def main(folder: Path) -> None:
    (folder / "started").touch()
    # Under pythonw there is no console, and printing to it would crash the solve.
    with (folder / "log.txt").open("w", encoding="utf-8") as log, redirect_stdout(log), redirect_stderr(log):
        try:
            from lotwise_excel.ribbon.clicks import run

            run(folder)
        except Exception:
            traceback.print_exc()
            (folder / "failed").touch()  # the add-in looks for this, and tells the user
        finally:
            (folder / "finished").touch()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
