"""The commands, in the order of `lotwise --help`. Each line names a command and its file in commands/."""

COMMANDS = {
    "solve": "solve",
    "check": "check",
    "stress": "stress",
    "replay": "replay",
    "hedge": "hedge",
    "sweep": "sweep",
    "compare": "compare",
    "explain": "explain",
    "new": "new",
    "roll-forward": "roll_forward",
    "export-orders": "export_orders",
    "import": "import_extracts",
    "refresh": "refresh",
    "export": "export_model",
    "share": "share",
    "example-extracts": "example_extracts",
}
