"""Changes of brightness over time. A Shape gives a brightness for a time; Effect runs it."""
