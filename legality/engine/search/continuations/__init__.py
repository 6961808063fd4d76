"""The session of continuations: what each person may do next, from where their past leaves them."""
