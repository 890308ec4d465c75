"""Where parsed PDFs are kept by the commands that have no output folder."""

import os
from pathlib import Path


def user_cache() -> Path | None:
    """`ratemill` in the user's cache folder; None if that cannot be written."""
    try:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "ratemill")
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return folder if os.access(folder, os.W_OK) else None
