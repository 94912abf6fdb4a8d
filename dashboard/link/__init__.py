"""The link as the page shows it: what is on show, and the parts of the Link tab."""
