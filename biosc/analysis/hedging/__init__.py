"""One design for several futures: the investments are chosen once, and the operation adapts to each future.

`futures` says what may happen, `choices` what can be built, `designing` finds the design in a worker, `hedge` runs the
whole analysis, and `verdict` sums it up. It knows the models only by their `formulate` and their `investments`.
"""
