"""A worksheet's steps, compiled to one Polars plan."""

from ratemill.worksheet.evaluate import Evaluation, evaluate

__all__ = ["Evaluation", "evaluate"]
