"""A study's distances. Typed ones are the user's input; routed ones are a cache of what the roads say.

Both are saved in one table, which `stored` parts in two. `typed` edits the first, `cache` keeps the second up to date,
and `table` says which holds for each pair. `sources` turns the study's choice of roads into a road map, `edits` changes
that choice, and `checks` doubts the result.

It takes a study and returns a new one, writes no study's files, and knows no model. Its name is singular because
`biosc.distances` is a public function, which a package of that name would hide.
"""
