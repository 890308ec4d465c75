"""What `life/settings.yaml` may say."""

from datetime import date
from typing import Literal

from ratemill.actuarial.experience.reinsurance import Treaty
from ratemill.actuarial.experience.settings import FROM_MANUAL, SomeBases, StudySettings


class LifeSettings(StudySettings):
    study_start: date | None = None
    mortality: SomeBases = FROM_MANUAL
    propose_by: tuple[Literal["sex", "age_band"], ...] = ("sex",)
    reinsurance: tuple[Treaty, ...] = ()
