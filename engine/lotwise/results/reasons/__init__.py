"""Why each of the first period's purchases is made. A phrase is given only where the figures bear it out."""
