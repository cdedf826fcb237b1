"""What every API route shares: sign-in, parsing, errors, lists and the OpenAPI description."""
