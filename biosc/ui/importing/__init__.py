"""The panels of the Import page. They keep the user's choices in a `PendingImport`, and leave the work to `importing`."""
