"""Where the input stands on the sheets. Every table and list ends as records."""
