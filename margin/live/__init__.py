"""Margin, limits and alerts through the day.

A `follower.Follower` holds the book in columns and values it. The risk worker keeps one for the
whole house, raises alerts from its figures and publishes them. Whoever finds none published, or
needs one member's in detail, makes a follower of its own, so every figure has the same arithmetic.
"""
