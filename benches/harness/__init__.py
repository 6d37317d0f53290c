"""The parts of the benchmark; `benches/run` is the command."""
