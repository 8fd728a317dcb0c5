"""The sheet of each study: a finding in plain words, then charts, then tables."""
