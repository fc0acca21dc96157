"""Private: the query pipeline: exact and inexact search, hits and amplicons."""
