"""The parts of scripts/bench. Each prints one or more tables."""
