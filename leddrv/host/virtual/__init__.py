"""A board on mock pins, with its hardware modules, for scripts and wiring files to run on."""
