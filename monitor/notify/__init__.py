"""Messages to people: who gets one, what it says, and how it is sent.

In come the steps of alerts and the site's recipients. Out go messages, and the fault of each one that a
service did not accept. The queue between the two is the outbox, which `service/delivery.py` empties.

Start with `routing.py`, which decides who is notified of what. `messages.py` words it. `channel.py` sends to
one address through Apprise, `webhooks.py` reads the responses that Apprise ignores, and `faults.py` says
which responses are refusals.
"""
