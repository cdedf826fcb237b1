"""Tests of every page and API route, whichever app it belongs to."""
