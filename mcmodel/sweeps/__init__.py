"""Means over many channel draws while settings vary.

grid -> schedule -> draws, on local processes or a cluster -> store -> summary -> tables
"""
