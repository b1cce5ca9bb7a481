"""The town's demand, shared out among the pipes and the nodes."""
