"""Studies: what a plan costs when things turn out otherwise, and how the plan changes with its inputs."""
