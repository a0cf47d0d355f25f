"""Finite feature vectors, which let a long segment be summed up without visiting its pairs."""
