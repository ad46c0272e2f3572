"""All that is settled about a detail before solving. It starts in detail.py."""
