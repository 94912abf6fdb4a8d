"""Everything a person touches: the page, its views and the command line. Holds no physics."""
