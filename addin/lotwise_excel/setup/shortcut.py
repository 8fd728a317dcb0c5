"""What the Windows shortcut starts. Installed shortcuts know this module by name."""

import sys

from lotwise_excel.terminal.shortcut import main

if __name__ == "__main__":
    raise SystemExit(main(sys.argv[1:]))
