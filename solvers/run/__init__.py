"""What every method shares: settings, the clock, the front so far, threads, the cluster and the outcome."""
