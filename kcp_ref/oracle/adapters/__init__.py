"""The suite from outside Python's calls: other programs, pytest, and files of test vectors."""
