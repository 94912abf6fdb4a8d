"""The paper's algorithms, transcribed plainly. docs/model.md lists the corrections.

derivatives.py   the Sylvester equations, and h′ and h″
trust_region.py  Algorithm 1
ascent.py        Algorithms 2 and 3
sca.py           the narrowband NC-MA baseline of Ma, Zhu and Zhang
"""
