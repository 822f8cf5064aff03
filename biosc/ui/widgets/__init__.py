"""What any page may use: editors, tables, the map, messages and progress. Nothing here imports a page's panels."""
