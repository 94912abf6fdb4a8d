"""Sweeps as people meet them: the paper's figures, tables, commands and reports."""
