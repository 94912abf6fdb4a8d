"""Guided lessons: their files, their words and numbers, and their player. docs/lessons.md has the format."""
