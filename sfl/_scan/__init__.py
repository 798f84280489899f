"""The steps of a scan: which genes change or differ, their patterns, and the sets behind them."""
