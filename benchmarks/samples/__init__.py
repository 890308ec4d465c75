"""Seeded generators of made-up inputs. Run a module to write its part of `raw/` again."""
