"""Explain a published premium, from the warehouse alone."""

from ratemill.explain.published import Explanation, Published

__all__ = ["Explanation", "Published"]
