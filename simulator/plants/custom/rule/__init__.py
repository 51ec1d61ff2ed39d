"""The one rule that runs any list of components. It sees each only through its ports."""
