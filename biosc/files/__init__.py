"""Files as people really save them: encodings, separators, workbooks, GIS layers, numbers, units and archives.

Bytes go in, and grids of cells (`grid`) or layers of shapes (`vector`) come out. Nothing here knows what a study
or a site is: a caller says which headings it expects. The package may import only `errors` and `i18n`, and
never opens a file or an address that a user's file names.
"""
