"""Several points of a sweep at once, under the asynchronous Fermi rule.

Points that differ only in their payoffs and β share every random draw. So each agent has a row of
32-bit lanes, one for each point, and one vector comparison tries an update in 16 of them.
"""
