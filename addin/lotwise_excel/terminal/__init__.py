"""The door for the command line: arguments in, a message and an exit code out."""
