"""The numerical study of thesis chapter 4."""
