"""Turn filed rate manuals into a running, audited rating pipeline."""

from importlib.metadata import version

__version__ = version("ratemill")
