"""Users' files, as people save them. What is ambiguous is refused, or warned about."""
