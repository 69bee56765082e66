"""How an operator sees what the portal is doing: logs, probes and metrics."""
