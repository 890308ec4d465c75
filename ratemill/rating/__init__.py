"""Rate whole blocks under their manuals."""
