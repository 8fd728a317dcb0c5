"""What the commands are built from. Nothing here is a command."""
