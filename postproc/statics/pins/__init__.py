"""The pins that loads act through."""
