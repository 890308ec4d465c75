"""Rate whole blocks under their manuals."""

from ratemill.rating.evaluation import EvaluatedRows, evaluate_rows
from ratemill.rating.results import RatedResult, rated_results

__all__ = ["EvaluatedRows", "RatedResult", "evaluate_rows", "rated_results"]
