"""Great Expectations, for manuals' tables and users' files alike.

`spec` is quick to import. The other modules import the library, which takes seconds, so their callers import
them only where there is something to validate.
"""
