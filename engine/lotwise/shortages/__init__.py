"""What is short, and the plan that makes it up as soon as can be.

Under the setting "plan anyway" a plan has three aims, in strict order: the fewest units owed at the ends of
periods, then the fewest units below safety stock, then the least net cost. The first two are settled before
the search, which then solves an ordinary problem with that much demand and safety stock put off.
"""
