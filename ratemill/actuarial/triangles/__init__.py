"""Development triangles: building them from payments, and the patterns that complete them."""
