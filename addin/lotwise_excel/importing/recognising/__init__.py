"""Step 2: tells each file's kind and what its columns mean, or says what is in doubt."""
