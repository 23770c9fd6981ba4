"""Messages to people: what they say, when they are due, and how one is sent."""
