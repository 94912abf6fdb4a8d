import pytest

LESSON = r"""
format = 1
title = "A pair"
[settings]
lab.count = 2

[[step]]
title = "Look"
views = ["lab-pattern"]
text = "Nothing to answer."

[[step]]
title = "Guess"
settings.lab.spacing_wl = 0.5
views = ["lab-pattern", "lab-summary"]
controls = ["lab.spacing_wl"]
text = '''At {lab.spacing_wl} λ, $D = \frac{a}{b}$ is **{best.directivity}**.'''
question = "And closer?"
choices = ["Less", "More"]
correct = 2

[step.answer]
settings.lab.spacing_wl = 0.25
text = "It is {best.directivity}."
"""


@pytest.fixture
def source():
    """A small lesson's file: one step that only tells, and one that asks."""
    return LESSON
