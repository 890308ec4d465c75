"""Seeded generators of made-up data, for the sample project and the benchmarks."""
