"""A plan that holds still: what is remembered of the last plan, and how a new one keeps to it."""
