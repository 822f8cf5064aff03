"""The Import page's panels. They keep the user's choices in a `PendingImport`; `biosc.importing` does the work."""
