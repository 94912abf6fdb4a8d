"""One file a view. Each turns a frame into a Drawing; see dashboard/plotting/view.py."""
