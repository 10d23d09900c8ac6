"""The search for one stage of machines that differ only in power, under rates that change slot by slot."""
