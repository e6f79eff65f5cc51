"""Who should do what: the dispatch policy, proposals and what-ifs."""
