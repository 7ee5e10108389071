"""Certified bounds for any model, and for the problems of PEPit."""
