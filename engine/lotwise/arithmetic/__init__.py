"""Pricing an order, netting stock and ageing it, for everything but the model and the audit.

Those two each have their own, so that one can check the other. Here the sums come before a plan: what a unit
would cost, what is still needed, and what would keep. To price or trace a finished plan, call the audit.
"""
