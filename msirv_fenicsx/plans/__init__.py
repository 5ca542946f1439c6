"""What control plans avert: several compared, or one placed within a budget.

`comparison` tabulates the `runs` of each plan, which an `ensemble` makes under a fit's draws.
`targeting` drives the placing: a `search` over `outcomes` for the best use of a `budget`, its
`scores` beside the `rules` of thumb, and its regions as `priorities`. Both take their date and
their warnings from `standing`. For crews, `weekly_rounds` does the same with a `calendar`. Both
searches take their `slopes` from the adjoint.
"""
