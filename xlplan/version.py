"""Written out here, because asking the installed package for its version is slow."""

VERSION = "0.3.0"
