"""Items that are linked: by one bench, by the shipments of a supplier, or both."""
