"""Random scripts, one module for each part of the language."""
