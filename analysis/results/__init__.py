"""What `analyse`, `stability` and `modes` return."""
