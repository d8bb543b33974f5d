"""The command that brings offshore waves to a site."""
