"""The replication study: what is run, the gate and the blinding, and how the claims are judged."""
