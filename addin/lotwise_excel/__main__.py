from lotwise_excel.terminal.cli import main

raise SystemExit(main())
