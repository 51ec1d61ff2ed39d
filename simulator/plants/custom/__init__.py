"""The plant that is a list of named components, of which the hybrid plant is one."""
