"""Physics and money: components, the plants, economics and time series."""
