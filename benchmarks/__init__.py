"""Measurements of speed, memory and accuracy, and the generators of their made-up data."""
