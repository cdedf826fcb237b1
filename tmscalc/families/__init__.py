"""Which few pump families serve a portfolio of duties, what that costs, and what new pumps would help."""
