"""Plays a plan against outcomes of the uncertain inputs, many at a time."""
