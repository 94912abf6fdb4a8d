"""How a view is declared, and how any view becomes a plot."""
