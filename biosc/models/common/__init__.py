"""What the models share. It may use `study` and `solver`, and never a model's own folder.

`base` is what a model gives the rest of biosc. `columns`, `results`, `emissions`, `investments` and `importing` are the
declarations that go into that; `checking`, `doubts` and `auditing` serve checks and audits; `cash`, `finance`, `fuel`,
`carbon`, `fixing` and `haulage` are rules and accounts that several models have.
"""
