"""The page on each crew's phone: HTML forms that work alone, and a script that keeps them fresh."""
