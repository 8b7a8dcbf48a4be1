"""Several points of a sweep at once, under the asynchronous Fermi rule.

Points that differ only in their payoffs and β share every random draw. So each has a lane, and one
vector instruction serves many lanes. A point is played by `patches` while it has many strategies,
by `slots` once it has at most three, and not at all once it has fixated.
"""
