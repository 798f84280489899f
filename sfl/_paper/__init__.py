"""The paper's study: smooth, split and compare methods."""
