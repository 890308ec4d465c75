from dental import edition, raw

__all__ = ["edition", "raw"]
