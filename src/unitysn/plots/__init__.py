"""Figures that the article and the command line share. Nothing here samples."""
