"""Plan for a forecast that will be wrong, by stochastic dynamic programming on a coarse grid."""
