"""Claim reserves: development methods, health IBNR and the open-claim projection."""

from ratemill.reserving.run import reserve
from ratemill.reserving.settings import ReservingSettings

__all__ = ["ReservingSettings", "reserve"]
