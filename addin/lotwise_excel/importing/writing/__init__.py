"""Step 5: finds the sheets and cells for what has changed in the draft."""
