"""Actuarial building blocks that several features share."""
