"""Many runs of one study, each in a process of its own, here or on a cluster."""
