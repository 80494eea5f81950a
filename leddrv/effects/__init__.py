"""Changes of brightness over time. Each is a Shape, a function of time; Effect runs them."""
