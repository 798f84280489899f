"""scikit-learn estimators, one to a module."""
