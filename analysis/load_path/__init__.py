"""What carries each line of members, and what reaches the ground: found from stiffness, never from `role`."""
