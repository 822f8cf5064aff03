"""Linear models, written in Pyomo and solved by HiGHS. It knows no study and no model, and reads no file.

`modelling` has the words for writing a model. A `Program` is one compiled, and a `Search` holds its best plan, its
bound and its `Clock`. `resuming`, `rounding` and `priority` find plans; `ties` and `margins` finish the one that was
found. Only `highs` runs the solver.
"""
