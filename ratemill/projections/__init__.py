"""Renewals and projections: whole blocks, refunds, prospects, public plans and line results."""
