"""Linear models, written in Pyomo and solved by HiGHS. It knows no study and no model, and reads no file.

`modelling` has the words for writing a model. A `Matrix` is one compiled, and a `Program` is that in HiGHS. A `Search`
holds its best plan, its bound and its `Clock`, and leaves a `Start` for the next. `resuming`, `rounding` and `priority`
find plans; `ties` and `margins` finish the one that was found. Only `highs` runs the solver.
"""
