"""An edition that is made from an earlier one, and from the pages or cells that changed."""
