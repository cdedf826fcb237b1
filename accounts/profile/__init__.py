"""What users manage for themselves: name, units, password and API tokens."""
