"""The page on each crew's phone: plain HTML forms, with no script and nothing else to load."""
