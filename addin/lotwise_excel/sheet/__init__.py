"""What every other part works on: addresses, notices, ownership, and the neutral description of a sheet."""
