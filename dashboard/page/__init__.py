"""The page: one Session for each visitor, and the components that show it."""
