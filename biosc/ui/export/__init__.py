"""The Export page's panels. They offer what `biosc.exports` lists, and write no format themselves."""
