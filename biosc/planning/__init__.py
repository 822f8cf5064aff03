"""The one path from a study to a plan. It joins `study`, `distance`, `models`, `solver` and `workers`.

Down: `prepare` validates, routes and checks, and `optimise` has the model built and searched, once. Back: the model
reads its solution into tables, and `optimise` audits them and makes the `Plan`.
Meanwhile only the `Monitor` hears of the solve.
"""
