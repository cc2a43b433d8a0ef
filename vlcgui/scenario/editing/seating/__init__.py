"""Desks and seats: one by one, in rows, and as an architect drew them."""
