"""Plans, tables and names as people read them, for the dashboard, the commands and the exports alike."""
