from ratemill.inputs import Settings
from ratemill.shares import Share


class WellnessSettings(Settings):
    discount: Share = 0
