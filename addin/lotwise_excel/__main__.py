from lotwise_excel.cli import main

raise SystemExit(main())
