"""From results to a neutral description of sheets, blocks and charts."""
