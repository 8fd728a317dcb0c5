"""Finds a plan and a proven bound with HiGHS."""
