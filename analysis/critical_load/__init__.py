"""The critical load factor αcr of the frame, and its flexural mode."""
